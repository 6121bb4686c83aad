"""Appendix A.5: the weighted rewrite editor, one for each period, and a Levenshtein editor."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pynini

from canon_fst.fst.strings import Fst
from canon_fst.model.editor_compiler import EditorCompiler
from canon_fst.model.folder import UPPER_GERMAN
from canon_fst.model.rules import LEAST_COST, Rule, read_rules
from canon_fst.model.weights import read_weights
from canon_fst.text.alphabet import KEY_LETTERS, LETTERS, PERIODS
from grammars.filters import word_filter

RULES_TABLE = Path(__file__).with_name("rewrite.tsv")
UPPER_GERMAN_TABLE = Path(__file__).with_name("upper_german.tsv")
LEARNT_RULES_TABLE = Path(__file__).parents[1] / "weights" / "rules.tsv"
ADJUSTMENTS_TABLE = Path(__file__).parents[1] / "weights" / "adjustments.tsv"

# More than any two words differ in the lexicon, so frequency only breaks ties in distance.
LEVENSHTEIN_COST = 30.0


def standard_rules() -> list[Rule]:
    """Those that were written, then those that were learnt from the labels."""
    rules = {rule.name: rule for rule in read_rules(RULES_TABLE)}
    return [*rules.values(), *(rule for rule in read_rules(LEARNT_RULES_TABLE) if rule.name not in rules)]


def rules_by_profile() -> dict[str, list[Rule]]:
    """A period's rule has its written cost plus its learnt adjustment. The dialect's cost as written."""
    rules = standard_rules()
    profiles = {
        period: [
            replace(rule, cost=round(max(LEAST_COST, rule.cost + learnt.get(rule.name, 0)), 2))
            for rule in rules
        ]
        for period, learnt in read_weights(ADJUSTMENTS_TABLE, PERIODS).items()
    }
    dialect = {rule.name: rule for rule in (*profiles[PERIODS[0]], *read_rules(UPPER_GERMAN_TABLE))}
    return profiles | {UPPER_GERMAN: list(dialect.values())}


def editors(profiles: Mapping[str, Sequence[Rule]]) -> dict[str, Fst]:
    """Every editor with its filter. `#theylU` → `teilU`, among much else that the lexicon will refuse."""
    words = word_filter()
    return {
        **{
            name: pynini.compose(EditorCompiler(rules).compile({}), words) for name, rules in profiles.items()
        },
        "filter": words,
        "identity": pynini.compose(EditorCompiler([]).compile({}), words),
        "levenshtein": pynini.compose(_levenshtein_editor(), word_filter(compounds=False)),
    }


def _levenshtein_editor() -> Fst:
    edits = [(old, new) for old in ["", *KEY_LETTERS] for new in ["", *LETTERS] if old != new]
    rules = [Rule(old, new, (), (), LEVENSHTEIN_COST, f"{old} → {new}") for old, new in edits]
    return EditorCompiler(rules).compile({})
