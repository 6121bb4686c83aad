"""Appendix A.5: the weighted rewrite editor, one for each period, and a Levenshtein editor."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pynini

from canon_fst.fst.strings import Fst
from canon_fst.model.editor_compiler import EditorCompiler
from canon_fst.model.rules import LEAST_COST, Rule
from canon_fst.model.weights import read_weights
from canon_fst.text.alphabet import KEY_LETTERS, LETTERS, PERIODS
from grammars.filters import word_filter

RULES_TABLE = Path(__file__).with_name("rewrite.tsv")
ADJUSTMENTS_TABLE = Path(__file__).parents[1] / "weights" / "adjustments.tsv"

# More than any two words differ in the lexicon, so frequency only breaks ties in distance.
LEVENSHTEIN_COST = 30.0


def rule_costs(rules: Sequence[Rule]) -> dict[str, dict[str, float]]:
    """For each period, each rule's written cost plus its learnt adjustment, if it has one."""
    return {
        period: {rule.name: round(max(LEAST_COST, rule.cost + learnt.get(rule.name, 0)), 2) for rule in rules}
        for period, learnt in read_weights(ADJUSTMENTS_TABLE, PERIODS).items()
    }


def editors(rules: Sequence[Rule], costs: Mapping[str, Mapping[str, float]]) -> dict[str, Fst]:
    """Every editor with its filter. `#theylU` → `teilU`, among much else that the lexicon will refuse."""
    compiler, words = EditorCompiler(rules), word_filter()
    return {
        **{period: pynini.compose(compiler.compile(costs[period]), words) for period in costs},
        "filter": words,
        "identity": pynini.compose(EditorCompiler([]).compile({}), words),
        "levenshtein": pynini.compose(_levenshtein_editor(), word_filter(compounds=False)),
    }


def _levenshtein_editor() -> Fst:
    edits = [(old, new) for old in ["", *KEY_LETTERS] for new in ["", *LETTERS] if old != new]
    rules = [Rule(old, new, (), (), LEVENSHTEIN_COST, f"{old} → {new}") for old, new in edits]
    return EditorCompiler(rules).compile({})
