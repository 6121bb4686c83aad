"""Which letters of one string, or words of one text, answer to which of another, by the fewest edits."""

from itertools import accumulate, pairwise, product
from typing import Any, NamedTuple

from rapidfuzz.distance import Indel, Levenshtein

# Long texts that are compared differ little, and a search that expects few edits is much faster.
_EXPECTED_EDITS = 32
# Old words times new words between two anchors. A larger gap is another wording.
_LARGEST_GAP = 900
# The share of letters that two spellings of a word have in common, and more if one of them is in two words.
_ALIKE, _ALIKE_IN_PARTS = 0.55, 0.8
# How many old and new words are taken at a time.
_STEPS = ((1, 1), (1, 0), (0, 1), (1, 2), (2, 1))


class Difference(NamedTuple):
    """`old[start:end]` has become `new[new_start:new_end]`. Either side may be empty."""

    start: int
    end: int
    new_start: int
    new_end: int


def single_differences(old: str, new: str) -> list[Difference]:
    """Each replaced, dropped or added letter, from left to right."""
    edits: list[Any] = Levenshtein.editops(old, new).as_list()
    return [
        Difference(start, start + (kind != "insert"), new_start, new_start + (kind != "delete"))
        for kind, start, new_start in edits
    ]


def differences(old: str, new: str) -> list[Difference]:
    """Each run of neighbouring single differences."""
    runs: list[Difference] = []
    for single in single_differences(old, new):
        if runs and runs[-1].end == single.start:
            runs[-1] = Difference(runs[-1].start, single.end, runs[-1].new_start, single.new_end)
        else:
            runs.append(single)
    return runs


def changed_letters(old: str, new: str) -> dict[int, str]:
    """By place, what letters of `old` became. Added letters go with a changed letter or the one before."""
    outputs: dict[int, str] = {}
    added: dict[int, str] = {}
    edits: list[Any] = Levenshtein.editops(old, new).as_list()
    for kind, place, new_place in edits:
        if kind == "insert":
            added[place] = added.get(place, "") + new[new_place]
        else:
            outputs[place] = added.pop(place, "") + (new[new_place] if kind == "replace" else "")
    for place, letters in added.items():
        if place:
            outputs[place - 1] = outputs.get(place - 1, old[place - 1]) + letters
        else:
            outputs[0] = letters + old[0]
    return outputs


def kept_places(old: str, new: str) -> dict[int, int]:
    """For each letter of `old` that stays, its place in `new`. Made for long texts."""
    blocks = Levenshtein.opcodes(old, new, score_hint=_EXPECTED_EDITS).as_matching_blocks()
    return {block.a + step: block.b + step for block in blocks for step in range(block.size)}


def cut_alike(new: str, old: str, cuts: list[int]) -> list[str]:
    """`new` in as many parts as `cuts` make of `old`, so that a letter that stays keeps its part."""
    changes = single_differences(old, new) if cuts else []
    growths = [(start, (new_end - new_start) - (end - start)) for start, end, new_start, new_end in changes]
    moved = [cut + sum(growth for place, growth in growths if place < cut) for cut in cuts]
    return [new[start:end] for start, end in zip([0, *moved], [*moved, len(new)], strict=True)]


def cut_by_letters(new: str, parts: list[str]) -> list[str]:
    """A modern form in the same parts as the old word. Case and the long s make no difference."""
    cuts = list(accumulate(map(len, parts[:-1])))
    lengths = map(len, cut_alike(_folded(new), _folded("".join(parts)), cuts))
    return [new[start:end] for start, end in pairwise(accumulate(lengths, initial=0))]


def _folded(word: str) -> str:
    return "".join(letter.lower()[0] for letter in word).replace("ſ", "s")


def aligned_words(old: list[str], new: list[str]) -> dict[int, range]:
    """For each word of a text, the one or two words that answer to it in another version. Made for books.

    Equal words are the anchors, and the words between them are paired by likeness. A word that has
    no like counterpart, or only a part of one, is left out. So are empty words, on either side.
    """
    places, new_places = ([at for at, word in enumerate(words) if word] for words in (old, new))
    numbers: dict[str, int] = {}
    coded = ([numbers.setdefault(word, len(numbers)) for word in words if word] for words in (old, new))
    found, done, new_done = {}, 0, 0
    for block in Levenshtein.opcodes(*coded, score_hint=_EXPECTED_EDITS).as_matching_blocks():
        gap, new_gap = places[done : block.a], new_places[new_done : block.b]
        if 0 < len(gap) * len(new_gap) <= _LARGEST_GAP:
            for at, first, last in _like_words([old[at] for at in gap], [new[at] for at in new_gap]):
                if new_gap[last] - new_gap[first] == last - first:
                    found[gap[at]] = range(new_gap[first], new_gap[last] + 1)
        done, new_done = block.a + block.size, block.b + block.size
        for at, new_at in zip(places[block.a : done], new_places[block.b : new_done], strict=True):
            found[at] = range(new_at, new_at + 1)
    return found


def _like_words(old: list[str], new: list[str]) -> list[tuple[int, int, int]]:
    """The pairing that keeps the most letters: an old word, and the first and last new word for it."""
    best: dict[tuple[int, int], tuple[float, list[tuple[int, int, int]]]] = {(0, 0): (0, [])}
    for end, new_end in product(range(len(old) + 1), range(len(new) + 1)):
        ways = []
        for size, new_size in _STEPS:
            if (before := best.get((end - size, new_end - new_size))) is None:
                continue
            word, new_word = "".join(old[end - size : end]), "".join(new[new_end - new_size : new_end])
            likeness = Indel.normalized_similarity(word, new_word)
            if not size or not new_size:
                ways.append(before)
            elif likeness >= (_ALIKE if size == new_size else _ALIKE_IN_PARTS):
                pair = [(end - 1, new_end - new_size, new_end - 1)] if size == 1 else []
                ways.append((before[0] + likeness**2 * (len(word) + len(new_word)), before[1] + pair))
        if ways:
            best[end, new_end] = max(ways, key=lambda way: way[0])
    return best[len(old), len(new)][1]
