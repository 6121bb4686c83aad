"""One fit for all periods: each weight is a part that they share plus a small part of the period's own."""

from collections.abc import Callable, Iterable

from canon_fst.model.weights import Features
from canon_fst.text.alphabet import PERIODS
from canon_fst.training.loglinear import Example, Prior, fit

_OWN = "\t"
# Features of single words have a colon, and are dropped below this weight.
_SMALLEST_WORD_WEIGHT = 0.2


def for_period(examples: Iterable[Example], period: str, weight: float = 1.0) -> list[Example]:
    return [
        Example(
            [
                features | {period + _OWN + name: value for name, value in features.items()}
                for features in alternatives
            ],
            [(indices, count * weight) for indices, count in answers],
        )
        for alternatives, answers in examples
    ]


def fit_periods(
    examples: Iterable[Example], shared: Callable[[str], Prior], own: Callable[[str], Prior]
) -> dict[str, Features]:
    learnt = fit(examples, lambda name: own(name.partition(_OWN)[2]) if _OWN in name else shared(name))
    names = {name.rpartition(_OWN)[2] for name in learnt}
    sums = {
        p: {name: learnt.get(name, 0) + learnt.get(p + _OWN + name, 0) for name in names} for p in PERIODS
    }
    return {
        period: {name: w for name, w in weights.items() if ":" not in name or abs(w) >= _SMALLEST_WORD_WEIGHT}
        for period, weights in sums.items()
    }
