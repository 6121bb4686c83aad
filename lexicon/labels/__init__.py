"""Model-labelled modern forms of words in the library of old prints. docs/labels.md has the method.

types.tsv labels word types. text.tsv labels every word in stretches of running text; it names their
places, and lists only the words that transliteration alone does not get right.
"""

import re
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from canon_fst.io.tables import read_table

TYPES_TABLE = Path(__file__).with_name("types.tsv")
TEXT_TABLE = Path(__file__).with_name("text.tsv")
UNCHANGED = "="


class Mark(StrEnum):
    WORD = ""
    NAME = "@"
    FOREIGN = "%"
    ABBREVIATION = "^"
    UNCLEAR = "?"


class Sense(NamedTuple):
    """One word that a spelling may stand for."""

    mark: Mark
    forms: tuple[str, ...]
    """Equally right, the preferred one first."""


def parse_label(label: str, word: str) -> list[Sense]:
    """`@,Meier` is a name or `Meier`, and `zu_tun|zutun` has two forms. `word` is the transliteration."""
    senses = []
    for sense in label.split(","):
        forms = [form.lstrip("@%^?") for form in sense.split("|")]
        spelt = (word if form in ("", UNCHANGED) else form.replace("_", " ") for form in forms)
        senses.append(Sense(Mark(re.sub("[^@%^?]", "", sense[:1])), tuple(dict.fromkeys(spelt))))
    return senses


def labelled_types() -> Iterator[tuple[str, str, list[Sense]]]:
    """Each type's search key, its commonest spelling and its senses, the likeliest first."""
    for row in read_table(TYPES_TABLE, ["key", "word", "label"]):
        yield row["key"], row["word"], parse_label(row["label"], row["word"])


class Stretch(NamedTuple):
    book: str
    start: int
    end: int
    labels: dict[int, str]
    """By the offset of a word in the book."""


def labelled_stretches(table: Path = TEXT_TABLE) -> Iterator[Stretch]:
    for row in read_table(table, ["book", "start", "end"], ["labels"]):
        start, end = int(row["start"]), int(row["end"])
        items = (item.partition(":") for item in row["labels"].split())
        labels = {start + int(at): label for label, _, offsets in items for at in offsets.split(",")}
        yield Stretch(row["book"], start, end, labels)
