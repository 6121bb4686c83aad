"""Confusions and words, learnt from pairs of an OCR line and its true line."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath, display_name
from canon_fst.io.tables import TOKEN_COMMENT, split_rows
from canon_fst.model.folder import Model
from canon_fst.ocr.channel.confusions import as_symbols, learn_confusions
from canon_fst.ocr.channel.folder import STORE, write_folder
from canon_fst.ocr.channel.knowledge import Knowledge, Replacement
from canon_fst.ocr.correct.units import STOP, UnitFinder
from canon_fst.ocr.letters import SMALL_E, Letters

LinePair = tuple[str, str]
# Lines that differ more than this are not the same line.
_MOST_DISTANCE, _SHORT_LINE = 0.4, 3
_FEWEST_REPLACEMENTS = 2


def read_line_pairs(path: StrPath | None, encoding: str | None = None) -> list[LinePair]:
    """Lines are full of commas and semicolons, so these separate columns only in a file without tabs."""
    rows = [(place, cells) for place, cells in split_rows(path, encoding, comment=TOKEN_COMMENT) if cells]
    # A row may lack its true line, where the engine read a speck.
    has_columns = 2 * sum(len(cells) > 1 for _, cells in rows) > len(rows)
    for place, cells in rows:
        if len(cells) < 2 and not has_columns:
            raise CanonError(f"{place}: expected OCR line<TAB>true line, but found only '{cells[0][:40]}'")
    return [(cells[0], cells[1]) for _, cells in rows if len(cells) > 1]


def matches(pair: LinePair) -> bool:
    read, printed = pair
    return Levenshtein.distance(read, printed) <= max(_SHORT_LINE, _MOST_DISTANCE * len(printed))


def learn(pairs: Sequence[LinePair], letters: Letters) -> Knowledge:
    folded = [(as_symbols(letters.fold(read)), as_symbols(letters.fold(printed))) for read, printed in pairs]
    # Several engines may have read the same lines, which does not make their words any commoner.
    text = "\n".join(dict.fromkeys(printed for _, printed in pairs))
    finder, words, tokens, end = UnitFinder(letters), Counter[str](), [], 0
    for unit in finder.units(text):
        tokens += STOP.findall(text, end, unit.start)[:1]
        word, end = unit.key.replace("ſ", "s"), unit.end
        if unit.is_open and word.isalpha():
            words[word] += 1
            tokens.append(word.lower())
        else:
            tokens.append("")
    neighbours = Counter(pair for pair in pairwise(tokens) if all(pair))
    return Knowledge(
        learn_confusions(filter(matches, folded)), words, neighbours, _replacements(pairs, finder)
    )


def _replacements(pairs: Sequence[LinePair], finder: UnitFinder) -> dict[str, Replacement]:
    """Words that no true line has, and that were corrected in one way. They reach what no lexicon has."""
    # Several engines may have read a line alike, and a true line may be wrong, so each line counts once.
    seen, changes, true_words = set[tuple[str, str]](), set[tuple[str, str, str]](), set[str]()
    for pair in pairs:
        read, printed = ([line[unit.start : unit.end] for unit in finder.units(line)] for line in pair)
        seen.update((word, pair[1]) for word in read)
        true_words.update(map(_plain, printed))
        for tag, start, end, true_start, true_end in Levenshtein.opcodes(read, printed).as_list():
            if tag == "replace":
                replaced = zip(read[start:end], printed[true_start:true_end], strict=True)
                changes.update((old, new, pair[1]) for old, new in replaced)
    chances = Counter(word for word, _ in seen)
    return {
        read: Replacement(printed, times, chances[read])
        for (read, printed), times in Counter(change[:2] for change in changes).items()
        if times >= _FEWEST_REPLACEMENTS and 2 * times > chances[read]
        if _plain(read) not in true_words and _plain(read).isalnum() and not read.isdigit()
    }


def _plain(word: str) -> str:
    """Whether a text has the long s and the small e is not for single words to say."""
    return unicodedata.normalize("NFC", word.replace("ſ", "s").replace(SMALL_E, "\u0308"))


def train(paths: Sequence[StrPath | None], folder: Path, encoding: str | None = None) -> str:
    """Writes the folder, and gives a summary."""
    STORE.check_writable(folder)
    pairs = [pair for path in paths for pair in read_line_pairs(path, encoding)]
    usable = list(filter(matches, pairs))
    if 2 * len(usable) <= len(pairs):
        names = ", ".join(map(display_name, paths))
        raise CanonError(
            f"{names}: " + ("the two columns do not hold the same lines" if pairs else "no line pairs")
        )
    knowledge = learn(usable, Letters(Model()))
    write_folder(folder, knowledge)
    skipped = f"; left out {len(pairs) - len(usable):,} that differ too much" * (len(usable) < len(pairs))
    return (
        f"{folder}: learnt {len(knowledge.confusions):,} confusions and {len(knowledge.words):,} words "
        f"from {len(usable):,} line pairs{skipped}"
    )
