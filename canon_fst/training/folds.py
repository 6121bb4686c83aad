"""Pairs, each sentence with its profile, dealt into folds."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby
from math import ceil
from typing import NamedTuple

from canon_fst.formats.corpus.pairs import Gold, Sentence, as_passages
from canon_fst.model.folder import MODERN
from canon_fst.normalize.candidates.memory import Pairs
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.text.alphabet import PERIODS
from canon_fst.training.types import Corpus

# Long sentences are cut, so that a corpus without sentence ends can be dealt too.
_LONGEST_BLOCK = 200


class Block(NamedTuple):
    sentence: Sentence
    profile: str
    file: int
    """The number of the file, if folds are made of whole files."""


Fold = list[Block]


def is_trusted(old: str, gold: Gold) -> bool:
    return gold.kind not in ("open", "punct") and bool(old.strip()) and any(map(str.isalpha, gold.modern))


def count_pairs(sentences: Iterable[Sentence]) -> Pairs:
    return Counter((old.strip(), gold.modern) for old, gold in chain(*sentences) if is_trusted(old, gold))


def deal(files: Sequence[Sequence[Sentence]], count: int, default: Pipeline) -> list[Fold]:
    """Whole files are dealt if there are enough of them, since a model is used on other books."""
    sizes = [sum(count_pairs(sentences).values()) for sentences in files]
    longest = max(1, min(_LONGEST_BLOCK, sum(sizes) // (2 * count)))
    by_file = max(sizes) * count <= sum(sizes)
    blocks = [
        Block(block, profile, number * by_file)
        for number, sentences in enumerate(files)
        for sentence, profile in _with_profiles(sentences, default)
        for at in range(0, len(sentence), longest)
        if count_pairs([block := sentence[at : at + longest]])
    ]
    if not by_file:
        return [blocks[fold::count] for fold in range(count)]
    folds: list[Fold] = [[] for _ in range(count)]
    for _, file in groupby(blocks, lambda block: block.file):
        min(folds, key=len).extend(file)
    return folds


def _with_profiles(sentences: Sequence[Sentence], default: Pipeline) -> Iterator[tuple[Sentence, str]]:
    """Weights have no say under the modern profile, so text that looks modern is learnt from as late."""
    remaining = iter(sentences)
    for passage, _ in as_passages(sentences):
        profile = default.profile_of(passage.words)
        for _ in passage.sentence_ends:
            yield next(remaining), PERIODS[-1] if profile == MODERN else profile


def by_profile(fold: Fold, most_tokens: int) -> dict[str, Corpus]:
    """The passages that are read of a fold: all, or an even sample."""
    step = ceil(sum(len(block.sentence) for block in fold) / most_tokens)
    corpora: dict[str, Corpus] = {}
    ordered = sorted(fold[:: max(step, 1)], key=lambda block: (block.profile, block.file))
    for (profile, _), blocks in groupby(ordered, lambda block: (block.profile, block.file)):
        corpora[profile] = [*corpora.get(profile, ()), *as_passages([block.sentence for block in blocks])]
    return corpora
