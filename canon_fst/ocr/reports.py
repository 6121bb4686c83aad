"""Suggestions, profiles and changes as text: our own tables, and the outputs of the CIS Profiler."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from canon_fst.io.files import LINE_END
from canon_fst.ocr.correct.corrector import Change
from canon_fst.ocr.correct.profile import Finding, Profile
from canon_fst.ocr.suggest.suggester import Interpretation, Step

CHANGES_HEADER = "line\tstart\tend\toriginal\tcorrected\tconfidence\n"
_ROWS_SHOWN = 20
_DICTIONARY = "modern"


def trace_text(trace: Iterable[Step]) -> str:
    return "[" + "".join(f"({left}:{right},{position})" for left, right, position in trace) + "]"


def suggestion_rows(token: str, interpretations: Sequence[Interpretation]) -> Iterator[str]:
    """A token without any stands alone."""
    if not interpretations:
        yield token + "\n"
    for modern, patterns, historical, misreadings, cost in interpretations:
        cells = token, modern, trace_text(patterns), historical, trace_text(misreadings), f"{cost:.1f}"
        yield "\t".join(cells) + "\n"


def change_row(change: Change) -> str:
    words = (" ".join(LINE_END.sub("⏎", word).split()) for word in (change.original, change.corrected))
    return "\t".join([*map(str, change[:3]), *words, f"{change.confidence:.3f}"]) + "\n"


def report(profile: Profile) -> Iterator[str]:
    yield f"{profile.counts.total():,} words, about {profile.error_rate:.1%} of them misread\n"
    yield from _table("Misreadings", ["printed", "read", "tokens"], profile.misreadings)
    yield from _table("Historical patterns", ["modern", "old", "words"], profile.patterns)


def _table(title: str, headings: list[str], findings: list[Finding]) -> Iterator[str]:
    if not findings:
        yield f"\n{title}: none found\n"
        return
    rows = [[*headings, "rate", "examples"]]
    for left, right, uses, probability, examples in findings[:_ROWS_SHOWN]:
        sides = (side.replace(" ", "␣") or "∅" for side in (left, right))
        rows.append(
            [*sides, f"{max(1, uses):.0f}", f"{probability:.2%}", ", ".join(map(" → ".join, examples))]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    yield (
        f"\n{title}"
        + f" (the commonest {_ROWS_SHOWN} of {len(findings)})" * (len(findings) > _ROWS_SHOWN)
        + "\n"
    )
    for left, right, count, rate, shown in rows:
        yield f"{left:{widths[0]}}  {right:{widths[1]}}  {count:>{widths[2]}}  {rate:>{widths[3]}}  {shown}\n"


class _Type(NamedTuple):
    token: str
    occurrences: int
    candidates: list[tuple[Interpretation, float]]


def _lower_case_types(profile: Profile) -> Iterator[_Type]:
    counts = Counter[str]()
    weights: dict[str, dict[Interpretation, float]] = defaultdict(lambda: defaultdict(float))
    for token, count in profile.counts.items():
        counts[token.lower()] += count
        for modern, patterns, historical, misreadings, cost in profile.suggestions(token):
            steps = (Step(left.lower(), right.lower(), position) for left, right, position in misreadings)
            trace = tuple(step for step in steps if step.left != step.right)
            found = Interpretation(modern.lower(), patterns, historical.lower(), trace, 0)
            weights[token.lower()][found] += count * math.exp(-cost)
    for token, count in counts.items():
        ranked = sorted(weights[token].items(), key=lambda item: -item[1])
        yield _Type(token, count, [(found, _rounded(weight / count)) for found, weight in ranked])


def _rounded(probability: float) -> float:
    return float(f"{probability:.4g}")


def simple_output(profile: Profile) -> Iterator[str]:
    for token, _, candidates in _lower_case_types(profile):
        if not candidates:
            yield token + "\n"
        for (modern, patterns, historical, misreadings, _), weight in candidates:
            yield (
                f"{token}@{historical}:{{{modern}+{trace_text(patterns)}}}+ocr{trace_text(misreadings)},"
                f"voteWeight={weight:g},levDistance={Levenshtein.distance(historical, token)},"
                f"dict={_DICTIONARY}\n"
            )


def json_output(profile: Profile) -> Iterator[str]:
    def steps(trace: Iterable[Step], is_pattern: bool) -> list[dict[str, object]]:
        cost = profile.pattern_cost if is_pattern else profile.misreading_cost
        return [
            {"Left": left, "Right": right, "Pos": position, "Prob": _rounded(math.exp(-cost(left, right)))}
            for left, right, position in trace
        ]

    yield "{"
    types = (each for each in _lower_case_types(profile) if len(each.token) > 1)
    for number, (token, count, candidates) in enumerate(types):
        listed = [
            {
                "Suggestion": found.historical,
                "Modern": found.modern,
                "Dict": _DICTIONARY,
                "HistPatterns": steps(found.pattern_trace, True),
                "OCRPatterns": steps(found.ocr_trace, False),
                "Distance": Levenshtein.distance(found.historical, token),
                "Weight": weight,
            }
            for found, weight in candidates
        ]
        entry = {"OCR": token, "N": count, "HasCandidates": bool(listed), "Candidates": listed}
        yield "," * bool(number) + "\n" + json.dumps({token: entry}, ensure_ascii=False)[1:-1]
    yield "\n}\n"
