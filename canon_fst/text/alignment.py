"""Which letters of one string answer to which of another, by the fewest edits."""

from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from rapidfuzz.distance import Levenshtein

# Long texts that are compared differ little, and a search that expects few edits is much faster.
_EXPECTED_EDITS = 32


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


def letter_outputs(old: str, new: str) -> list[str]:
    """What each letter of `old` has become. Added letters go with a changed letter or the one before."""
    outputs, added = list(old), [""] * (len(old) + 1)
    edits: list[Any] = Levenshtein.editops(old, new).as_list()
    for kind, place, new_place in edits:
        if kind == "insert":
            added[place] += new[new_place]
        else:
            outputs[place], added[place] = added[place] + (new[new_place] if kind == "replace" else ""), ""
    if any(added):
        outputs = [output + letters for output, letters in zip(outputs, added[1:], strict=True)]
        outputs[0] = added[0] + outputs[0]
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
