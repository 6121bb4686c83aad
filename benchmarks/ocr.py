"""Accuracy and speed of OCR correction: python -m benchmarks.ocr CORPORA [TABLE...]

CORPORA holds raw/*.txt.gz, and line pairs in ocr/train/*.tsv and ocr/dev/*.tsv. Times are processor times.
"""

import argparse
import difflib
import gc
import math
import random
import re
import resource
import subprocess
import sys
import tempfile
import time
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from pathlib import Path

import pynini

from benchmarks.tables import Row, chosen, print_table
from canon_fst.fst.arrays import flatten, read_archive, read_fsts
from canon_fst.fst.kbest import KBest, Machine
from canon_fst.fst.strings import Fst, any_string, repeated, table, text
from canon_fst.io.files import read_lines, read_text
from canon_fst.model.folder import Model
from canon_fst.ocr import CorrectionSettings, Corrector, Suggester
from canon_fst.ocr.channel.beam import Beam
from canon_fst.ocr.channel.confusions import MARK_COSTS, WORD_LETTERS, confusions_of
from canon_fst.ocr.channel.readings import FIRST_LOOK
from canon_fst.ocr.letters import Letters
from canon_fst.ocr.suggest.patterns import read_default_patterns
from canon_fst.ocr.train.training import LinePair, read_line_pairs, train
from canon_fst.text.alphabet import KEY_LETTERS, LETTERS, LOWER, UPPER

LENGTHS, BOUNDS, QUERIES, EAGER_QUERIES = range(6, 15), (0, 1, 2, 3, None), 300, 20
# About what a rare word with two misreadings costs.
_CUTOFF = 30.0
WORD = re.compile(r"[\w\u0300-\u036f]+")


@cache
def vocabulary(corpora: Path) -> list[str]:
    fold = Letters(Model()).fold
    books = (next(read_text(path)) for path in sorted((corpora / "raw").glob("*.gz")))
    words = (word for book in books for word in WORD.findall(fold(book).lower()))
    return sorted({word for word in words if len(word) >= LENGTHS[0] and not word.strip(LETTERS)})


def queries(corpora: Path, edits: int, length: int | None) -> list[str]:
    """Words of one length or of any, with random errors."""
    chance, words = random.Random(edits), vocabulary(corpora)
    garbled = chance.sample([word for word in words if length in (None, len(word))], QUERIES)
    for _ in range(edits):
        for index, word in enumerate(garbled):
            at, letter = chance.randrange(len(word)), chance.choice(LETTERS)
            garbled[index] = word[:at] + chance.choice(["", letter, letter + word[at]]) + word[at + 1 :]
    return garbled


@cache
def searched(corpora: Path, edits: int, length: int | None, bound: int | None) -> tuple[float, float, float]:
    """Interpretations a token, and milliseconds without the filter and with it."""
    suggester, tokens, seconds, found = Suggester(), queries(corpora, edits, length), [0.0, 0.0], 0
    for token in tokens:
        for filtered in (False, True):
            start = time.process_time()
            found += len(suggester.suggest(token, edits, bound, filtered=filtered))
            seconds[filtered] += time.process_time() - start
    return found / 2 / len(tokens), 1000 * seconds[0] / len(tokens), 1000 * seconds[1] / len(tokens)


def _search_row(corpora: Path, length: int | None, bound: int | None) -> Iterator[str]:
    for edits in (0, 1, 2):
        found, forward, filtered = searched(corpora, edits, length, bound)
        yield from (f"{found:.1f}", f"{forward:.2f}")
        if edits:
            yield from (f"{filtered:.2f}", f"{forward / filtered:.1f}×")


_SEARCH_HEADINGS = ["k = 0: found", "ms"]
_SEARCH_HEADINGS += [name for k in (1, 2) for name in (f"k = {k}: found", "ms", "filtered", "speed-up")]


def lengths(corpora: Path) -> Iterator[Row]:
    """Reffle's tables 2 and 4."""
    yield ["Length", *_SEARCH_HEADINGS]
    yield from ([length, *_search_row(corpora, length, None)] for length in LENGTHS)


def patterns(corpora: Path) -> Iterator[Row]:
    """Reffle's tables 3 and 5."""
    yield ["Most patterns", *_SEARCH_HEADINGS]
    yield from (["any" if bound is None else bound, *_search_row(corpora, None, bound)] for bound in BOUNDS)


def whole_words(lexicon: Fst, alphabet: Iterable[str] = KEY_LETTERS) -> Fst:
    """The keys that can stand alone, without their roles and costs."""
    roles = table(("", role, 0) for role in (LOWER, UPPER))
    with_role = (any_string(alphabet) + roles).rmepsilon().arcsort("olabel")
    keys = pynini.arcmap(lexicon, map_type="rmweight").project("input").arcsort()
    return pynini.compose(with_role, keys).project("input").rmepsilon().minimize()


def eager(corpora: Path) -> Iterator[Row]:
    """Pynini composes the token with one edit, the patterns and the lexicon. It finds no traces."""
    model, alphabet = Model(), LETTERS + "'ëï"
    same = [(letter, letter, 0) for letter in alphabet + "^$"]
    one_edit = table((read, printed, 0) for read in [*alphabet, ""] for printed in [*alphabet, ""])
    editor = (any_string(alphabet) + one_edit + any_string(alphabet)).optimize()
    rules = read_default_patterns(model.file("ocr_patterns.tsv"))
    modernizer = repeated([*same, *((old, modern, 0) for modern, old in rules)]).optimize().arcsort()
    words = whole_words(pynini.Fst.from_pywrapfst(read_fsts(model.file("lexicon.far"))["lexicon"]))
    lexicon = (text("^") + words + text("$")).rmepsilon().arcsort()

    def pairs(token: str) -> set[tuple[str, str]]:
        near: Fst = text("^") + pynini.compose(text(token), editor).project("output") + text("$")
        found = pynini.compose(pynini.compose(near.optimize(), modernizer), lexicon)
        paths = found.paths(input_token_type="utf8", output_token_type="utf8")
        return {(old[1:-1], modern[1:-1]) for old, modern, _ in paths.items()}

    suggester, tokens = Suggester(), queries(corpora, 1, None)[:EAGER_QUERIES]
    start = time.process_time()
    expected = list(map(pairs, tokens))
    middle = time.process_time()
    ours = [suggester.suggest(token, 1, None) for token in tokens]
    seconds = middle - start, time.process_time() - middle
    if expected != [{(each.historical, each.modern) for each in found} for found in ours]:
        sys.exit("Pynini found other suggestions")
    yield "Eager Pynini, ms", "Ours, ms", "Speed-up"
    yield *(f"{1000 * each / len(tokens):.2f}" for each in seconds), f"{seconds[0] / seconds[1]:.0f}×"


def shared_search(corpora: Path) -> Iterator[Row]:
    """The normalizer's lazy search through the channel and the printed words, beside the beam search."""
    model, layout = Model(), read_archive(Model().file("printed.far"))["lexicon"]
    confusions = confusions_of(read_archive(model.file("ocr.far"))["channel"])
    beam = Beam(layout, WORD_LETTERS, MARK_COSTS, list(confusions), [])
    beam.set_costs([-math.log(chance) for chance in confusions.values()], [])
    role = any_string(LETTERS) + table([("", LOWER, 0)])
    lazy = KBest([model.archive("ocr")["channel"], Machine(*flatten(role.optimize())), Machine(*layout)])
    tokens, (count, _, spread, width) = queries(corpora, 1, None), FIRST_LOOK
    start = time.process_time()
    for token in tokens:
        lazy.best(token, count, _CUTOFF, 1_000_000)
    middle = time.process_time()
    for token in tokens:
        beam.readings(token, count, 3, _CUTOFF, spread, width)
    seconds = middle - start, time.process_time() - middle
    yield "Lazy search, ms", "Beam, ms", "Speed-up"
    yield *(f"{1000 * each / len(tokens):.2f}" for each in seconds), f"{seconds[0] / seconds[1]:.0f}×"


def compared(line: str, truth: str) -> tuple[set[int], int]:
    """Which of the true words a line has, and its word errors. ſ and s are alike, and so are aͤ and ä."""
    plain = (
        unicodedata.normalize("NFC", each.replace("ſ", "s").replace("\u0364", "\u0308"))
        for each in (line, truth)
    )
    got, wanted = map(WORD.findall, plain)
    right, errors = set[int](), 0
    for tag, start, end, true_start, true_end in difflib.SequenceMatcher(
        None, got, wanted, False
    ).get_opcodes():
        if tag == "equal":
            right.update(range(true_start, true_end))
        else:
            errors += max(end - start, true_end - true_start)
    return right, errors


def scored(corrector: Corrector, documents: Iterable[Sequence[LinePair]]) -> list[str]:
    """The shares of word errors that are removed, and of right words that are damaged."""
    before = after = right = damaged = 0
    for pairs in documents:
        corrected = corrector.correct("\n".join(read for read, _ in pairs)).split("\n")
        for (read, truth), line in zip(pairs, corrected, strict=True):
            (was, errors), (now, left) = compared(read, truth), compared(line, truth)
            before, after, right, damaged = (
                before + errors,
                after + left,
                right + len(was),
                damaged + len(was - now),
            )
    return [f"{100 * (before - after) / before:.1f}", f"{100 * damaged / right:.2f}"]


def dev(corpora: Path) -> dict[str, list[list[LinePair]]]:
    """By engine, which a file's name has before its extension."""
    engines: dict[str, list[list[LinePair]]] = {}
    for path in sorted((corpora / "ocr" / "dev").glob("*.tsv")):
        engines.setdefault(path.stem.rpartition(".")[2], []).append(read_line_pairs(path))
    return engines | {"all": [pairs for documents in engines.values() for pairs in documents]}


def accuracy(corpora: Path) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        train(sorted((corpora / "ocr" / "train").glob("*.tsv")), Path(scratch, "model"))
        default, trained = Corrector(), Corrector(CorrectionSettings(model=Path(scratch, "model")))
    yield (
        "Engine",
        "Default: removed",
        "damaged",
        "Page by page: removed",
        "damaged",
        "Trained: removed",
        "damaged",
    )
    for engine, documents in dev(corpora).items():
        pages = [pairs[start : start + 30] for pairs in documents for start in range(0, len(pairs), 30)]
        yield engine, *scored(default, documents), *scored(default, pages), *scored(trained, documents)


def confidence(corpora: Path) -> Iterator[Row]:
    yield "`--confidence`", "Removed", "Damaged"
    for least in (0.5, 0.8, 0.95):
        yield least, *scored(Corrector(CorrectionSettings(confidence=least)), dev(corpora)["all"])


def clean(corpora: Path) -> Iterator[Row]:
    """Transcriptions, which keep the misprints of their books."""
    corrector, counts = Corrector(), dict[str, list[int]]()
    for path in sorted((corpora / "raw").glob("*.gz")):
        book, changes = "".join(islice(read_lines(path), 200, 1200)), list[object]()
        corrector.correct(book, changes.append)
        century = counts.setdefault(f"{path.name[:2]}00s", [0, 0])
        century[:] = century[0] + len(book.split()), century[1] + len(changes)
    yield "Printed in the", "Words", "Changed, %"
    yield from (
        (name, f"{words:,}", f"{100 * changed / words:.3f}") for name, (words, changed) in counts.items()
    )


def speed(corpora: Path) -> Iterator[Row]:
    """The whole command, start-up included."""
    yield "Engine", "Words", "Words/s"
    with tempfile.TemporaryDirectory() as scratch:
        for engine, documents in dev(corpora).items():
            source = Path(scratch, "ocr.txt")
            source.write_text(
                lines := "".join(read + "\n" for pairs in documents for read, _ in pairs), "utf-8"
            )
            start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            command = [sys.executable, "-m", "canon_fst", "ocr", "correct", str(source)]
            subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
            seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - start
            yield engine, f"{len(lines.split()):,}", f"{round(len(lines.split()) / seconds, -2):,.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    corpora, tables = chosen(
        parser, [accuracy, confidence, clean, speed, lengths, patterns, eager, shared_search]
    )
    gc.disable()  # The command line hardly collects either.
    for rows in tables:
        print_table(rows(corpora))


if __name__ == "__main__":
    main()
