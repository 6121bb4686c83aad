"""Tables of `old<TAB>modern` pairs, with an empty line after each sentence."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from canon_fst.errors import CanonError
from canon_fst.io.files import InMemory, StrPath
from canon_fst.io.tables import TOKEN_COMMENT, find_header, split_rows
from canon_fst.text.document import PASSAGE_TOKENS, Passage, merge_short, sentence_passage

_COLUMNS = ("old", "new")
_CLASSES = ("word", "kept")
_UNSCORED = ("open", "punct", "join", "split")


class Gold(NamedTuple):
    modern: str
    kind: str
    """The third column, if there is one."""
    is_scored: bool
    others: tuple[str, ...] = ()
    """Further right forms, from a fourth column that has `|` between them."""

    @property
    def forms(self) -> tuple[str, ...]:
        return self.modern, *self.others


Sentence = list[tuple[str, Gold]]


def read_gold(path: StrPath | None, encoding: str | None = None) -> Iterator[tuple[Passage, list[Gold]]]:
    return as_passages(read_gold_sentences(path, encoding))


def as_passages(sentences: Sequence[Sentence]) -> Iterator[tuple[Passage, list[Gold]]]:
    answers = (gold for sentence in sentences for _, gold in sentence)
    for passage in merge_short(sentence_passage([old for old, _ in sentence]) for sentence in sentences):
        yield passage, [next(answers) for _ in passage.words]


def read_gold_sentences(path: StrPath | InMemory | None, encoding: str | None = None) -> list[Sentence]:
    """Columns may be set off by tabs, semicolons, commas or, as in Norma's files, spaces."""
    rows = list(split_rows(path, encoding, separators="\t;, ", comment=TOKEN_COMMENT))
    if found := find_header((cells[:2] for _, cells in rows), _COLUMNS):
        rows = rows[found[0] + 1 :]
        if found[1][0] == "new":
            rows = [(place, [*cells[1::-1], *cells[2:]]) for place, cells in rows]
    sentences: list[Sentence] = [[]]
    for place, cells in rows:
        if sentences[-1] and (not cells or len(sentences[-1]) == PASSAGE_TOKENS):
            sentences.append([])
        if not cells:
            continue
        if len(cells) < 2 or not cells[0]:
            raise CanonError(f"{place}: expected old<TAB>modern, but found only '{''.join(cells)[:40]}'")
        old, modern, kind, others = (*cells, "", "")[:4]
        is_scored = kind not in _UNSCORED and not _is_punctuation(old) and not _is_punctuation(modern)
        sentences[-1].append(
            (
                old,
                Gold(
                    modern,
                    kind,
                    is_scored,
                    tuple(filter(None, others.split("|"))) if kind in _CLASSES else (),
                ),
            )
        )
    return [sentence for sentence in sentences if sentence]


def _is_punctuation(token: str) -> bool:
    return all(unicodedata.category(character)[0] == "P" for character in token)
