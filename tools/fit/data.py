"""What the default model is fitted on: the labelled stretches, and corpora of old/modern pairs."""

import zlib
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from canon_fst.formats.corpus.pairs import Gold, read_gold
from canon_fst.normalize.candidates.analysis import Analyzer
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.text.document import Passage, sentence_passage
from tools.labels.text import UNLABELLED, labelled_passages
from tools.library import books

# One work in so many is never fitted on, so that it can show how the model does on other books.
_HELD_OUT = 6
# One stretch in so many is fitted on sentence by sentence, as users give short texts too.
_CUT_UP = 5
# Editors of other corpora follow other conventions, so their tokens count less than the labels.
_CORPUS_WEIGHT = 0.4
_UMLAUTS = dict(zip("aou", "äöü", strict=True))


class Text(NamedTuple):
    passage: Passage
    answers: list[Gold]
    profile: str
    weight: float
    is_ours: bool
    """Whether it was labelled by our convention."""


def labelled_texts(pipeline: Pipeline, library: Path) -> tuple[list[Text], list[Text]]:
    """Those to fit on, and those held out."""
    fitted: list[Text] = []
    held_out: list[Text] = []
    for number, (book, passage, answers) in enumerate(
        labelled_passages(books(library), pipeline.analyzer.speller)
    ):
        text = Text(passage, answers, pipeline.profile_of(passage.words), 1.0, True)
        if zlib.crc32(book.work.encode()) % _HELD_OUT == 0:
            held_out.append(text)
        else:
            fitted += _sentences(pipeline, text) if number % _CUT_UP == 0 else [text]
    return fitted, held_out


def _sentences(pipeline: Pipeline, text: Text) -> Iterator[Text]:
    for begin, end in text.passage.sentences():
        words, answers = text.passage.words[begin:end], text.answers[begin:end]
        if any(gold.is_scored for gold in answers):
            yield text._replace(
                passage=sentence_passage(words), answers=answers, profile=pipeline.profile_of(words)
            )


def corpus_texts(pipeline: Pipeline, paths: Sequence[Path], most_passages: int) -> Iterator[Text]:
    """At most so many passages of each file, spread evenly over it."""

    @cache
    def screened(old: str, gold: Gold) -> Gold:
        if gold.kind == "punct" or _has_lost_umlaut(pipeline.analyzer, old, gold.modern.lower()):
            return UNLABELLED
        return gold

    for path in paths:
        passages = list(read_gold(path))
        for passage, answers in passages[:: -(-len(passages) // most_passages)]:
            answers = list(map(screened, passage.words, answers))
            yield Text(passage, answers, pipeline.profile_of(passage.words), _CORPUS_WEIGHT, False)


def _has_lost_umlaut(analyzer: Analyzer, old: str, modern: str) -> bool:
    """As a scanned edition may have."""
    key = analyzer.speller.key(analyzer.speller.transliterate(old))

    def distance(word: str) -> int:
        return Levenshtein.distance(key.replace("ä", "e"), word.replace("ä", "e"))

    umlauted = (modern[:at] + _UMLAUTS[v] + modern[at + 1 :] for at, v in enumerate(modern) if v in _UMLAUTS)
    nearer = (word for word in umlauted if distance(word) < distance(modern))
    return key != modern and any(
        (entry := analyzer.proposer.lexicon.look_up(w)[0]) and entry.is_word for w in nearer
    )
