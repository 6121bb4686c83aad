"""The labelled stretches as passages with their answers."""

from collections.abc import Iterator, Sequence

from canon_fst.formats.corpus.pairs import Gold
from canon_fst.model.spelling import Speller
from canon_fst.text.document import Passage
from canon_fst.text.tokenizer import tokenize
from lexicon.labels import UNCHANGED, Mark, Stretch, labelled_stretches, parse_label
from tools.library import Book

UNLABELLED = Gold("", "open", False)
# Characters of unlabelled text on either side, from which a passage shows its period and habits.
_CONTEXT = 4000


def labelled_passages(
    library: Sequence[Book], speller: Speller
) -> Iterator[tuple[Book, Passage, list[Gold]]]:
    stretches = list(labelled_stretches())
    for book in library:
        if mine := [stretch for stretch in stretches if stretch.book == book.name]:
            text = book.text()
            yield from ((book, *_passage(text, stretch, speller)) for stretch in mine)


def _passage(text: str, stretch: Stretch, speller: Speller) -> tuple[Passage, list[Gold]]:
    first = max(0, stretch.start - _CONTEXT)
    passage = tokenize(text[first : stretch.end + _CONTEXT])
    passage.is_running_text = False  # The labels are for one token each, so none may be joined.
    answers = []
    for token, start in zip(passage.words, passage.starts, strict=True):
        label = stretch.labels.get(first + start, UNCHANGED)
        mark, forms = parse_label(label, speller.transliterate(token))[0]
        is_labelled = stretch.start <= first + start < stretch.end and mark is not Mark.UNCLEAR
        kind = "kept" if mark in (Mark.NAME, Mark.FOREIGN) else "word"
        answers.append(
            Gold(forms[0], kind, True, forms[1:]) if is_labelled and token[0].isalnum() else UNLABELLED
        )
    return passage, answers
