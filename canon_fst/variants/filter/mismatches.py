"""How two forms differ, whichever is named first (7.2.2)."""

from collections.abc import Iterator

from canon_fst.text.alignment import single_differences

# No form holds either.
_EDGE, _GAP = "\n", "\0"
_LONGEST_NGRAM = 3


def _undirected(one: str, other: str) -> str:
    return f"{one}\t{other}" if one < other else f"{other}\t{one}"


def _align(form: str, other: str) -> tuple[str, str, list[int]]:
    """Two framed strings of one length, and where they differ."""
    form, other = sorted((form, other))
    upper, lower, places, gaps = [_EDGE, *form, _EDGE], [_EDGE, *other, _EDGE], [], 0
    for start, end, other_start, other_end in single_differences(form, other):
        places.append(place := 1 + start + gaps)
        if start == end:
            upper.insert(place, _GAP)
            gaps += 1
        elif other_start == other_end:
            lower.insert(place, _GAP)
    return "".join(upper), "".join(lower), places


def edit_operations(form: str, other: str) -> list[str]:
    upper, lower, places = _align(form, other)
    return [_undirected(upper[place], lower[place]) for place in places]


def mismatch_ngrams(form: str, other: str) -> list[str]:
    """The pairs of aligned n-grams that hold a mismatch: example 16."""
    upper, lower, places = _align(form, other)
    spans = {
        (start, start + length)
        for place in places
        for length in range(1, _LONGEST_NGRAM + 1)
        for start in range(max(0, place - length + 1), min(place, len(upper) - length) + 1)
    }
    return [_undirected(upper[start:end], lower[start:end]) for start, end in spans]


def substitution_patterns(form: str, other: str) -> Iterator[tuple[str, str, str, int]]:
    """For each run of mismatches: its two sides, the letter before it, the one after it, and its length."""
    upper, lower, places = _align(form, other)
    for start in places:
        if start - 1 not in places:
            end = next(end for end in range(start, len(upper)) if end not in places)
            sides = (side[start:end].replace(_GAP, "") for side in (upper, lower))
            yield _undirected(*sides), upper[start - 1], upper[end], end - start
