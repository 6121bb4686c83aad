"""How far a trained model leaves the default: one change for each weight and rule cost, in all periods."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from canon_fst.model.rules import LEAST_COST
from canon_fst.model.weights import Features
from canon_fst.training.loglinear import Example, Prior, fit
from canon_fst.training.types import RULE, USUAL_SCALE

# Where few pairs say nothing else, trust what they had, and hold guesses and changes of tense in doubt.
START = {
    "memory.seen": -4.0,
    "memory.count": -0.7,
    "memory.share": -0.7,
    "domain.known": -0.7,
    "domain.new_word": -2.5,
    "habit.sure_rule": -1.5,
    "habit.only": 1.0,
    "habit.only.unlisted": 4.0,
    "grammar.changed": 10.0,
}
# For a model that is the default in all but the unlisted words to which the pairs give a single form.
MEMORY_ALONE = {
    "habit.sure_rule": START["habit.sure_rule"],
    "memory.sole": -10.0,
    "domain.added": 20.0,
    "grammar.changed": 20.0,
}
_OWN_FEATURES = ("memory.", "spelling.", "domain", "habit.", "grammar.", "missed.memory", "missed.remembered")
_DEFAULT = "the default's cost"
_FIXED = 1e6
_FEATURE_PULL, _RULE_PULL = 2.0, 0.7
RANKING_WORD, CONTEXT_WORD = Prior(0, 0.7, support=2), Prior(0, 2.5, support=3)
_SMALLEST_WORD_CHANGE = 0.05
# The search divides by its weight, which may therefore not fall far.
_LEAST_SEARCH_CHANGE = -0.15
# A default that misses this share of the pairs has other conventions, and its weights are held loosely.
_FOREIGN_CONVENTIONS, _FIRMEST = 0.08, 40.0


def firmness(missed_share: float) -> float:
    """The default has learnt from far more, so the fewer pairs it misses, the more it takes to move it."""
    return min(_FIRMEST, max(1.0, (_FOREIGN_CONVENTIONS / max(missed_share, 1e-3)) ** 2))


def starting_from(weights: Features, examples: Iterable[Example]) -> Iterator[Example]:
    """Gives each alternative its present cost as a feature, so that the other weights are changes."""
    for example in examples:
        for features in example.alternatives:
            features[_DEFAULT] = sum([weights.get(name, 0.0) * value for name, value in features.items()])
        yield example


def fit_changes(
    examples: Iterable[Example], firm: float, word: Prior, rule_costs: Mapping[str, float] | None = None
) -> Features:
    changes = fit(examples, _prior(firm, word, rule_costs or {}))
    changes.pop(_DEFAULT, None)
    return {name: w for name, w in changes.items() if ":" not in name or abs(w) >= _SMALLEST_WORD_CHANGE}


def _prior(firm: float, word: Prior, rule_costs: Mapping[str, float]) -> Callable[[str], Prior]:
    def prior_of(name: str) -> Prior:
        if name in (_DEFAULT, "change"):  # The rules are to carry the cost of a change.
            return Prior(name == _DEFAULT, _FIXED)
        if name.startswith(RULE):
            least = (LEAST_COST - rule_costs[name.removeprefix(RULE)]) * USUAL_SCALE
            return Prior(0, _RULE_PULL * firm, least)
        if ":" in name:
            return word._replace(pull=word.pull * firm)
        if name == "search":
            return Prior(0, 10 * _FEATURE_PULL * firm, _LEAST_SEARCH_CHANGE)
        return Prior(0, _FEATURE_PULL * (firm**0.5 if name.startswith(_OWN_FEATURES) else firm))

    return prior_of


def changed(weights: Mapping[str, Features], changes: Features) -> dict[str, Features]:
    own = {name: change for name, change in changes.items() if not name.startswith(RULE)}
    return {
        period: column | {name: column.get(name, 0) + change for name, change in own.items()}
        for period, column in weights.items()
    }


def changed_cost(cost: float, name: str, changes: Features, search_weight: float) -> float:
    return round(max(LEAST_COST, cost + round(changes.get(RULE + name, 0) / search_weight, 1)), 2)
