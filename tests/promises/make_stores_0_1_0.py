"""Made `releases/0.1.0.tar.xz`. It runs only with that release (commit b950be6) on the path.

A model folder holds copies of the default lexicon and language models, 90 MB in all. So the release's own
`train` is run on a default model that was cut down to the words below. That gives a whole, small folder.
"""

import os
import random
import re
import shutil
import sys
import tarfile
import tempfile
from pathlib import Path

from canon_fst.candidates.lexicon import Lexicon
from canon_fst.compile.lexicon import Word, compile_lexicon
from canon_fst.symbols import LOWER, UPPER

from canon_fst import model
from canon_fst.cli import main
from canon_fst.fst.arrays import write_archive

SENTENCES = [
    "Der Fischer ging auch mit seinem Schiff auf die Reise .",
    "Ein kleiner Teil der Menschen schreibt einen Brief .",
    "Die Schwester bleibt bei dem Tisch und schweigt .",
    "Er kam auch zum Quolbrecht , weil es schon Zeit war .",
    "Sie scheint reich zu sein , und ihr Schloss ist weit .",
    "Mein Schwager wünscht frisches Fleisch und weißen Wein .",
    "Die Tür der Scheune ist schmal , aber das Schaf ist klein .",
]
UNSEEN = "Tasche Schule Stein Kleid leise liegt in Frau Hund"


def cut_down(base):
    """Makes `base` the default model."""
    whole = model.Model()
    words = sorted(set(re.findall(r"\w+", " ".join([*SENTENCES, UNSEEN]).lower())))
    listed = Lexicon(whole.archive("lexicon")["lexicon"], whole.file("entries.tsv"))
    shutil.copytree(whole.folder, base, ignore=shutil.ignore_patterns("*.arrays", "backward.far"))
    entries = ((word, listed.look_up(word)[0]) for word in words)
    lexicon, kinds = compile_lexicon(
        Word(key, 8, entry, {LOWER: 0, UPPER: 0}) for key, entry in entries if entry
    )
    write_archive(base / "lexicon.far", {"lexicon": lexicon})
    (base / "entries.tsv").write_text("".join(kind.to_line() + "\n" for kind in kinds))
    genders = (base / "genders.txt").read_text().splitlines(keepends=True)
    (base / "genders.txt").write_text("".join(line for line in genders if line.split()[0] in words))
    for name in ("tags", "german", "foreign"):
        prune(base / f"{name}.arpa", 2, lambda token: True)
    prune(base / "words.arpa", 3, {*words, "<s>", "</s>", "<unk>", ".", ","}.__contains__)
    model.write_manifest(base, [path.name for path in base.iterdir() if path.name != model.MANIFEST])
    model.DEFAULT_FOLDER = base


def prune(path, order, keeps):
    """An n-gram stays only where all its parts do, so the file is still a sound ARPA model."""
    rows = [line.split("\t") for line in path.read_text().splitlines() if "\t" in line]
    rows = [row for row in rows if all(map(keeps, row[1].split()))]
    head, body = "\\data\\\n", ""
    for length in range(1, order + 1):
        kept = [row[: 2 if length == order else 3] for row in rows if len(row[1].split()) == length]
        head += f"ngram {length}={len(kept)}\n"
        body += f"\n\\{length}-grams:\n" + "".join("\t".join(row) + "\n" for row in kept)
    path.write_text(head + body + "\n\\end\\\n")


def annotated():
    """Scribes vary i~y and g~gh. `de` is an article before a noun, also spelt `dhe`, and else `di`."""
    chooser = random.Random(0)
    stems = [first + "i" + last for first in "bdfklmrs" for last in ("gel", "ger", "ning", "tag", "g")]

    def spelt(word):
        return word.replace("i", chooser.choice("iy")).replace("g", chooser.choice(["g", "gh"]))

    for _ in range(300):
        noun, verb = chooser.choice(stems[::2]), chooser.choice(stems[1::2])
        yield f"{chooser.choice(['de', 'dhe'])}\tde\tART\t_\n{spelt(noun)}\t{noun}\tN\tSg\n"
        yield f"{spelt(verb)}\t{verb}\tV\t3\n{chooser.choice(['de', 'di'])}\tdu\tPRON\t_\n.\t_\t$\t_\n\n"


def run(command, **inputs):
    """Each keyword is a scratch file of that name."""
    for name, text in inputs.items():
        Path(name).write_text(text)
    assert main(command.split()) == 0
    for name in inputs:
        Path(name).unlink()


def make_stores(scratch):
    Path("books").mkdir()
    Path("books/1750_a.txt").write_text("Ein Theil bey der Thür.\n\fDas iſt ein Theyl der Freyheit.\n")
    run("index books -o index.db")
    run("normalize books -o mirror")

    lines = ["Er ging gegen Morgen fort.", "Die Vögel singen, sagte Quirlinger.", "Es regnet lange genug."]
    run("ocr train rows -o ocr", rows="".join(f"{line.replace('g', 'x')}\t{line}\n" for line in lines * 4))

    run("variants compile rows -o simplify.far", rows="i\ty\ng\tgh\n")
    Path("scribes.txt").write_text("De bigel biger de . dhe bygel byger di . de kyghel kyger de .\n")
    steps = [("generator", kind) for kind in ("lookup", "edit", "jaccard", "proxinette")]
    steps += [("filter", kind) for kind in ("clusters", "spsim", "edit-probability", "bagging")]
    config = "".join(f'[[{section}]]\ntype = "{kind}"\n' for section, kind in steps)
    run("variants train rows -o variants", rows="".join(annotated()))
    run("variants train rows --config steps -o variants-all", rows="".join(annotated()), steps=config)
    for name in ("variants", "variants-all"):
        run(f"variants find scribes.txt --model {name} -o {name}.expected")

    cut_down(scratch / "base")
    rows = (
        f"{'ok' if word == 'auch' else word.replace('sch', 'sx').replace('ei', 'oy')}\t{word}\n" * bool(word)
        or "\n"
        for sentence in SENTENCES * 2
        for word in [*sentence.split(), ""]
    )
    run("train rows -o model", rows="".join(rows))
    run("normalize text --model model -o model.expected", text=Path("disguised.txt").read_text())
    # The other caches are made again, and this one shows that an old one still serves.
    for cache in Path("model").glob("*.arrays"):
        if cache.name != "lexicon.far.arrays":
            cache.unlink()


def anonymous(member):
    return member.replace(mtime=0, uid=0, gid=0, uname="", gname="", deep=False)


if __name__ == "__main__":
    target = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        (stores := Path(scratch, "stores")).mkdir()
        os.chdir(stores)
        Path("disguised.txt").write_text("Er gieng ok zum Quollbrecht. Der Stoyn liegt in der Tasxe.\n")
        make_stores(Path(scratch))
        with tarfile.open(target, "w:xz", preset=9) as archive:
            archive.add(".", filter=anonymous)
