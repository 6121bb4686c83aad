"""The files of a trained model."""

import math
import shutil
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

import pynini

from canon_fst.errors import CanonError
from canon_fst.fst.arrays import read_fsts, write_archive
from canon_fst.fst.cascade import Archive
from canon_fst.io.files import write_text
from canon_fst.model.editor_compiler import EditorCompiler
from canon_fst.model.folder import (
    RULE_PROFILES,
    STORE,
    TRAINED,
    TRAINED_RULES,
    Model,
    joined_rules,
    write_manifest,
)
from canon_fst.model.lexicon import Entry, Kind, Lexicon
from canon_fst.model.lexicon_compiler import Word, compile_lexicon
from canon_fst.model.spelling import Speller
from canon_fst.model.weights import read_weights
from canon_fst.normalize.candidates.edition import HABITS
from canon_fst.normalize.candidates.exceptions import Exceptions
from canon_fst.normalize.candidates.joins import read_joins
from canon_fst.normalize.candidates.memory import modern_key, read_pairs
from canon_fst.text.alphabet import LETTERS, LOWER, UPPER
from canon_fst.training.respelling import keyed, write_habits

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
_OWN = [
    TRAINED_RULES,
    *["pairs.tsv", "weights.tsv", "reranker.tsv", "domain.far", "domain-entries.tsv", "domain.arpa"],
]
_FILES = {
    1: [*_SHARED, *_OWN, "words.arpa", "german.arpa", "foreign.arpa"],
    2: [*_INHERITED, *_OWN, *HABITS, *(f"rules-{profile}.tsv" for profile in RULE_PROFILES)],
}
_NEW_NOUN = Entry(Kind.WORD, (("NN", 0.6), ("NE", 0.4)))
_NEW_WORD = Entry(Kind.WORD, (("NN", 0.3), ("VVFIN", 0.3), ("ADJA", 0.2), ("ADV", 0.2)))


@contextmanager
def new_folder(target: Path, base: Model) -> Iterator[Path]:
    """A scratch folder with the inherited files, which go to `target` only when the block succeeds."""
    if target.resolve() == base.folder.resolve():
        raise CanonError(f"{target}: is the model that training starts from; name another folder")
    with STORE._replace(files=[*_FILES[1], *_FILES[2], "*.far.arrays"]).writing(target) as folder:
        for name in _INHERITED:
            inherit(folder, base, name)
        yield folder


def inherit(folder: Path, base: Model, name: str) -> None:
    # A file that is open as a memory map must be replaced, not written over.
    for stale in (name, f"{name}.arrays"):
        (folder / stale).unlink(missing_ok=True)
    shutil.copyfile(base.file(name), folder / name)
    if (cache := base.folder / f"{name}.arrays").exists():
        shutil.copyfile(cache, folder / cache.name)


def compile_rules(folder: Path, profiles: Collection[str] = RULE_PROFILES) -> None:
    """Each profile's editor, from its own table and the trained rules."""
    editors = {
        name: pynini.Fst.from_pywrapfst(fst) for name, fst in read_fsts(folder / "editors.far").items()
    }
    # The periods differ only in costs, so they share the work on contexts.
    compilers: dict[tuple[str, ...], EditorCompiler] = {}
    for profile in profiles:
        rules = joined_rules([folder / f"rules-{profile}.tsv", folder / TRAINED_RULES])
        costs = {rule.name: rule.cost for rule in rules}
        if tuple(costs) not in compilers:
            compilers[tuple(costs)] = EditorCompiler(rules)
        editors[profile] = pynini.compose(compilers[tuple(costs)].compile(costs), editors["filter"])
    write_archive(folder / "editors.far", editors)


def compile_pairs(folder: Path) -> None:
    _compile_words(folder)
    spelling = Archive(folder / "spelling.far")
    keys = keyed(read_pairs(folder / "pairs.tsv"), Speller(spelling["transliterate"], spelling["key"]))
    write_habits(keys, *(folder / name for name in HABITS))


def seal(
    folder: Path, has_capitals: bool, usual_period: str | None, version: int = STORE.versions[-1]
) -> None:
    write_manifest(
        folder,
        _FILES[version],
        version=version,
        is_trained=True,
        has_capitals=has_capitals,
        usual_period=usual_period,
    )


def recompile(folder: Path) -> None:
    """After a user has edited the tables of a trained model. The folder keeps its format."""
    model = Model(folder, is_being_compiled=True)
    if not model.is_trained:
        raise CanonError(
            f"{folder}: is not a trained model; the default one is compiled by `python build.py`"
        )
    # Sealing would otherwise vouch for a damaged file.
    for name in _FILES[model.format]:
        if not name.endswith(".tsv") or name in ("entries.tsv", "old_words.tsv"):
            model.file(name)
    read_weights(folder / "reranker.tsv", model.periods)
    if any(
        each.get("search", 0) <= 0 for each in read_weights(folder / "weights.tsv", model.periods).values()
    ):
        raise CanonError(f"{folder / 'weights.tsv'}: the weight 'search' must be above zero")
    Exceptions([(folder / "exceptions.tsv", None)])
    read_joins(folder / "joins.tsv")
    if model.has_periods:
        read_weights(folder / "capitals.tsv", model.periods)
        compile_rules(folder)
        compile_pairs(folder)
    else:
        compile_rules(folder, [TRAINED])
        _compile_words(folder)
    seal(folder, model.has_capitals, model.usual_period, model.format)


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
