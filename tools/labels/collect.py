"""Store the answered sheets as the label tables, or compare a second labelling with the tables.

python -m tools.labels.collect LIBRARY SHEETS [--compare]
"""

import argparse
import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from rapidfuzz.distance import Indel

from canon_fst.io.files import read_lines, write_text
from canon_fst.model.spelling import Speller
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.tokenizer import tokenize
from lexicon.labels import (
    TEXT_TABLE,
    TYPES_TABLE,
    UNCHANGED,
    Mark,
    Stretch,
    labelled_stretches,
    labelled_types,
    parse_label,
)
from tools.library import Book, books

_NOTE = "# Model-labelled, and stored by `python -m tools.labels.collect`; see docs/labels.md.\n"
_LABEL = re.compile(r"(?:[@%^]|(?<![^\s(])\?)?\w(?:[\w\u0300-\u036f'’|@%^]|[-⸗=](?=[\w@%^]))*")
# A label that is less like its word than this belongs to another word.
_LEAST_LIKENESS = 0.3
# A label that is only a mark is like any word, but less so than a respelling.
_MARK_LIKENESS = 0.5
# How far a sheet's answer may run ahead of its words, or lag behind.
_DRIFT = 6
_ALIKE = str.maketrans("vjyäöüßc", "uiieousk")


@cache
def _likeness(word: str, label: str) -> float:
    if len(label) == 1 and label in "=@%^?":
        return _MARK_LIKENESS
    forms = (form.lower().translate(_ALIKE) for sense in parse_label(label, word) for form in sense.forms)
    return max(Indel.normalized_similarity(word.lower().translate(_ALIKE), form) for form in forms)


def match(words: Sequence[str], labels: Sequence[str]) -> dict[int, str]:
    """Each word's label by the word's number, although a labeller may have skipped or added some."""
    best: dict[tuple[int, int], tuple[float, tuple[int, int]]] = {(0, 0): (0.0, (0, 0))}
    drift = _DRIFT + abs(len(words) - len(labels))
    for read in range(len(words) + 1):
        for used in range(max(0, read - drift), min(len(labels), read + drift) + 1):
            ways = [(best[last][0], last) for last in ((read - 1, used), (read, used - 1)) if last in best]
            if (last := (read - 1, used - 1)) in best:
                gain = _likeness(words[read - 1], labels[used - 1]) - _LEAST_LIKENESS
                ways.append((best[last][0] + gain, last))
            if ways:
                best[read, used] = max(ways)
    matched, place = {}, (len(words), len(labels))
    while any(place):
        last = best[place][1]
        if last == (place[0] - 1, place[1] - 1):
            matched[last[0]] = labels[last[1]]
        place = last
    return matched


def _answered(sheets: Path, pattern: str) -> Iterator[tuple[list[str], list[str]]]:
    for answer in sorted(sheets.glob(f"{pattern}.out")):
        yield list(read_lines(answer.with_suffix(".in"))), list(read_lines(answer))


def type_labels(sheets: Path) -> Iterator[tuple[str, str]]:
    for questions, answers in _answered(sheets, "types*"):
        lines = {cells[0]: cells[1:] for cells in map(str.split, answers) if cells}
        for number, *words in map(str.split, questions):
            labels = lines.get(number, [])
            matched = match(words, labels)
            # In a line that has slipped, only a spelt label shows which word it belongs to.
            is_level = len(words) == len(labels) == len(matched)
            yield from ((words[at], label) for at, label in matched.items() if is_level or len(label) > 1)


def text_labels(sheets: Path, library: Sequence[Book], speller: Speller) -> Iterator[Stretch]:
    places = json.loads((sheets / "index.json").read_bytes())
    answers = {
        int(number): answer
        for _, lines in _answered(sheets, "text*")
        for number, answer in re.findall(r"(?ms)^#(\d+)[^\n]*\n(.*?)(?=^#\d|\Z)", "".join(lines))
    }
    for book in library:
        mine = [number for number in sorted(answers) if places[number][0] == book.name]
        text = book.text() if mine else ""
        for number in mine:
            _, start, end = places[number]
            passage = tokenize(text[start:end])
            at_words = [at for at, word in enumerate(passage.words) if word[0].isalnum()]
            words = [speller.transliterate(passage.words[at]) for at in at_words]
            matched, labels = match(words, _LABEL.findall(answers[number])), {}
            for place, (at, word) in enumerate(zip(at_words, words, strict=True)):
                if label := _shortened(matched.get(place, Mark.UNCLEAR), word):
                    labels[start + passage.starts[at]] = label
            yield Stretch(book.name, start, end, labels)


def _shortened(label: str, word: str) -> str:
    if (label[0] == Mark.UNCLEAR and "," not in label) or (label[0] in "@%^" and label[1:] == word):
        return label[0]
    return "" if label == word else label


def _text_row(stretch: Stretch) -> str:
    offsets = defaultdict(list)
    for place, label in stretch.labels.items():
        offsets[label].append(str(place - stretch.start))
    labels = " ".join(f"{label}:{','.join(places)}" for label, places in sorted(offsets.items()))
    return f"{stretch.book}\t{stretch.start}\t{stretch.end}\t{labels}\n"


def store(sheets: Path, library: Sequence[Book], speller: Speller) -> None:
    types = sorted((speller.key(word), word, _shortened(label, word)) for word, label in type_labels(sheets))
    rows: Iterator[str] = (f"{key}\t{word}\t{label or UNCHANGED}\n" for key, word, label in types)
    write_text(TYPES_TABLE, _NOTE + "key\tword\tlabel\n" + "".join(rows))
    rows = map(_text_row, text_labels(sheets, library, speller))
    write_text(TEXT_TABLE, _NOTE + "book\tstart\tend\tlabels\n" + "".join(rows))


def compare(sheets: Path, library: Sequence[Book], speller: Speller) -> None:
    """Two labels agree if they share a form, capitals aside. Unclear words are left out."""
    stored = {word: senses for _, word, senses in labelled_types()}
    types = [(stored[w][0], parse_label(label, w)[0]) for w, label in type_labels(sheets) if w in stored]
    firsts, by_name = {stretch[:3]: stretch for stretch in labelled_stretches()}, {b.name: b for b in library}
    tokens = []
    for second in text_labels(sheets, library, speller):
        passage = tokenize(by_name[second.book].text()[second.start : second.end])
        for word, start in zip(map(speller.transliterate, passage.words), passage.starts, strict=True):
            if word[0].isalpha():
                labels = (s.labels.get(second.start + start, UNCHANGED) for s in (firsts[second[:3]], second))
                one, other = (parse_label(label, word)[0] for label in labels)
                tokens.append((one, other))
    for name, pairs in (("types", types), ("words of running text", tokens)):
        agree = [
            bool({*map(str.lower, one.forms)} & {*map(str.lower, other.forms)})
            for one, other in pairs
            if Mark.UNCLEAR not in (one.mark, other.mark)
        ]
        print(f"{len(agree):,} {name}: {sum(agree) / max(len(agree), 1):.2%} agree")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("library", type=Path)
    parser.add_argument("sheets", type=Path)
    parser.add_argument("--compare", action="store_true")
    arguments = parser.parse_args()
    speller = Pipeline(Settings(method="xlit")).analyzer.speller
    (compare if arguments.compare else store)(arguments.sheets, books(arguments.library), speller)


if __name__ == "__main__":
    main()
