"""The files of a trained model."""

import math
import shutil
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pynini

from canon_fst.errors import CanonError
from canon_fst.fst.arrays import read_fsts, write_archive
from canon_fst.fst.cascade import Archive
from canon_fst.io.files import write_text
from canon_fst.model.editor_compiler import EditorCompiler
from canon_fst.model.folder import STORE, TRAINED, TRAINED_RULES, Model, write_manifest
from canon_fst.model.lexicon import Entry, Kind, Lexicon
from canon_fst.model.lexicon_compiler import Word, compile_lexicon
from canon_fst.model.rules import read_rules
from canon_fst.model.weights import read_weights
from canon_fst.normalize.candidates.exceptions import Exceptions
from canon_fst.normalize.candidates.joins import read_joins
from canon_fst.normalize.candidates.memory import modern_key, read_pairs
from canon_fst.text.alphabet import LETTERS, LOWER, UPPER

# Copied, not referred to, so that the folder works the same with any later release.
_SHARED = [
    *["spelling.far", "phonetic.far", "editors.far", "lexicon.far", "entries.tsv", "exceptions.tsv"],
    *["joins.tsv", "tags.arpa", "genders.txt"],
]
_INHERITED = [
    *_SHARED,
    *["words.binary", "german.binary", "foreign.binary", "names.binary", "pairs.binary"],
    *["foreign.far", "respelling.far", "old_words.tsv", "capitals.tsv"],
]
_INHERITED_IN_FORMAT_1 = [*_SHARED, "words.arpa", "german.arpa", "foreign.arpa"]
_OWN = [
    TRAINED_RULES,
    *["pairs.tsv", "weights.tsv", "reranker.tsv", "domain.far", "domain-entries.tsv", "domain.arpa"],
]
_NEW_NOUN = Entry(Kind.WORD, (("NN", 0.6), ("NE", 0.4)))
_NEW_WORD = Entry(Kind.WORD, (("NN", 0.3), ("VVFIN", 0.3), ("ADJA", 0.2), ("ADV", 0.2)))


@contextmanager
def new_folder(target: Path, base: Model) -> Iterator[Path]:
    """A scratch folder with the inherited files, which go to `target` only when the block succeeds."""
    if target.resolve() == base.folder.resolve():
        raise CanonError(f"{target}: is the model that training starts from; name another folder")
    with STORE._replace(files=[*_INHERITED, *_INHERITED_IN_FORMAT_1, *_OWN, "*.far.arrays"]).writing(
        target
    ) as folder:
        for name in _INHERITED:
            shutil.copyfile(base.file(name), folder / name)
            if (cache := base.folder / f"{name}.arrays").exists():
                shutil.copyfile(cache, folder / cache.name)
        yield folder


def compile_tables(folder: Path, has_capitals: bool) -> None:
    """Check the folder's tables, compile its rules and words, and seal it."""
    rules = read_rules(folder / TRAINED_RULES)
    read_weights(folder / "reranker.tsv", [TRAINED])
    if read_weights(folder / "weights.tsv", [TRAINED])[TRAINED].get("search", 0) <= 0:
        raise CanonError(f"{folder / 'weights.tsv'}: the weight 'search' must be above zero")
    Exceptions([(folder / "exceptions.tsv", None)])
    read_joins(folder / "joins.tsv")
    _compile_words(folder)
    fsts = read_fsts(folder / "editors.far")
    editors = {name: pynini.Fst.from_pywrapfst(fsts[name]) for name in ("filter", "identity", "levenshtein")}
    editors[TRAINED] = pynini.compose(EditorCompiler(rules).compile({}), editors["filter"])
    write_archive(folder / "editors.far", editors)
    seal(folder, has_capitals)


def seal(folder: Path, has_capitals: bool) -> None:
    version, files = _contents(folder)
    write_manifest(folder, files, version=version, is_trained=True, has_capitals=has_capitals)


def _contents(folder: Path) -> tuple[int, list[str]]:
    """A folder that is compiled again keeps its format."""
    if (folder / "words.arpa").exists():
        return 1, [*_INHERITED_IN_FORMAT_1, *_OWN]
    return STORE.versions[-1], [*_INHERITED, *_OWN]


def recompile(folder: Path) -> None:
    """After a user has edited the tables of a trained model."""
    model = Model(folder, is_being_compiled=True)
    if not model.is_trained:
        raise CanonError(
            f"{folder}: is not a trained model; the default one is compiled by `python build.py`"
        )
    # Sealing would otherwise vouch for a damaged file.
    for name in _contents(folder)[1]:
        if not name.endswith(".tsv") or name in ("entries.tsv", "old_words.tsv"):
            model.file(name)
    compile_tables(folder, model.has_capitals)


def _compile_words(folder: Path) -> None:
    """The modern words of the pairs, as a second lexicon."""
    listed = Lexicon(Archive(folder / "lexicon.far")["lexicon"], folder / "entries.tsv")
    counts, capitals = Counter[str](), Counter[str]()
    for (_, modern), count in read_pairs(folder / "pairs.tsv").items():
        if set(key := modern_key(modern)) <= set(LETTERS):
            counts[key] += count
            capitals[key] += count * modern[0].isupper()
    if not counts:
        raise CanonError(f"{folder / 'pairs.tsv'}: has no modern word in German letters")
    words, total = [], counts.total()
    for key, count in sorted(counts.items()):
        entry, _ = listed.look_up(key)
        if entry is None or entry.kind is Kind.SEEN:
            entry = _NEW_NOUN if 2 * capitals[key] > count else _NEW_WORD
        words.append(Word(key, math.log(total / count), entry, {LOWER: 0, UPPER: 0}))
    lexicon, entries = compile_lexicon(words)
    write_archive(folder / "domain.far", {"lexicon": lexicon})
    write_text(folder / "domain-entries.tsv", "".join(entry.to_line() + "\n" for entry in entries))
