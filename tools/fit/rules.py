"""New rules, the costs of all rules, and entries for the labelled words that the rules get wrong."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from canon_fst.io.files import write_text
from canon_fst.model.derivation import Deriver
from canon_fst.model.rules import LEAST_COST, Rule, read_rules, write_rules
from canon_fst.model.spelling import case_of
from canon_fst.model.weights import Features
from canon_fst.normalize.candidates.entries import OldWords
from canon_fst.normalize.candidates.memory import modern_key
from canon_fst.normalize.candidates.proposer import merged
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.text.alphabet import PERIODS, SPLIT
from canon_fst.text.endings import added_ending
from canon_fst.training.induction import induce_rules
from canon_fst.training.loglinear import Example, Prior
from canon_fst.training.types import RULE, USUAL_SCALE, WordType, ranking_examples, ranking_prior
from grammars.rewrite import LEARNT_RULES_TABLE, RULES_TABLE, standard_rules
from lexicon.labels import Mark, labelled_types
from lm.respelling import printed_spellings
from tools.fit.joint import fit_periods, for_period
from tools.labels.types import types_with_todays_sense

# A new rule must serve this many labelled pairs.
_FEWEST_USES, _DEAR = 4, 5.0
_MOST_NEW_RULES = 160
# The later the text, the less likely a rule is that the pairs say nothing about.
_RULE_SCALES = {"early": 1.2, "middle": 1.35, "late": 1.7}
_SHARED_PULL, _OWN_PULL = 0.5, 1.5
# The types were chosen for being doubtful, so they would make every rule look likely.
_LABEL_WEIGHT = 0.4
# Rules explain a label if they give it this much of the probability.
_EXPLAINED = 0.9
_BATCH = 500


def _is_narrow(rule: Rule) -> bool:
    """A rule that applies nearly everywhere would find look-alikes, and slow every search."""
    seen = len(rule.left) + len(rule.old) + len(rule.right)
    return (
        seen >= 2
        and bool(rule.old or (rule.left and rule.right))
        and "'" not in rule.old
        and SPLIT not in rule.new
    )


def learn_rules() -> None:
    """A changed ending is no matter of spelling, so such pairs teach nothing."""
    labelled = {
        key: modern_key(senses[0].forms[0])
        for key, _, senses in labelled_types()
        if senses[0].mark is Mark.WORD
    }
    labelled = {
        key: modern for key, modern in labelled.items() if modern[-1] not in "emnrs" or modern[-1] == key[-1]
    }
    pairs = {key: modern for key, modern, old, _ in printed_spellings() if old} | labelled
    written = read_rules(RULES_TABLE)
    induced = list(filter(_is_narrow, induce_rules(sorted(pairs.items()), written)))
    # At this surcharge a new rule is used only where the written ones fail, or need several rare steps.
    dear = [replace(rule, cost=rule.cost + _DEAR) for rule in induced]
    before, after, uses = Deriver(written), Deriver([*written, *dear]), Counter[str]()
    for key, modern in labelled.items():
        steps = before.derive(key, modern) if key != modern else ()
        if steps is None or sum(step.rule.cost for step in steps) > _DEAR:
            uses.update(step.rule.name for step in after.derive(key, modern) or ())
    useful = sorted(
        (rule for rule in induced if uses[rule.name] >= _FEWEST_USES), key=lambda r: -uses[r.name]
    )
    write_rules(LEARNT_RULES_TABLE, useful[:_MOST_NEW_RULES], {})


def _label_types() -> Iterator[WordType]:
    for _, word, senses in labelled_types():
        if senses[0].mark in (Mark.WORD, Mark.NAME, Mark.FOREIGN) and word.isalpha():
            answers = {
                tuple(map(modern_key, s.forms)): _LABEL_WEIGHT / rank for rank, s in enumerate(senses, 1)
            }
            yield WordType(word.lower(), word, case_of(word, False), answers)


def _by_rules_alone(pipeline: Pipeline) -> None:
    pipeline.analyzer.proposer.letters.respeller = None
    pipeline.analyzer.proposer.old_words = OldWords(None)


def fit_rules(
    pipeline: Pipeline, types: dict[str, list[WordType]]
) -> tuple[dict[str, Features], dict[str, Features]]:
    """By period: what to add to each rule's written cost, and the weights that go with the rules alone."""
    _by_rules_alone(pipeline)
    written = {rule.name: rule.cost for rule in standard_rules()}
    expected = {
        period: {name: cost * scale for name, cost in written.items()}
        for period, scale in _RULE_SCALES.items()
    }
    compiled = {period: read_rules(pipeline.model.file(f"rules-{period}.tsv")) for period in PERIODS}
    labels = list(_label_types())
    types = types | {period: [*types[period], *labels[at::3]] for at, period in enumerate(PERIODS[:2])}

    def examples(batch: tuple[str, Sequence[WordType]]) -> list[Example]:
        period, words = batch
        found = ranking_examples(pipeline.analyzer, words, period, compiled[period], expected[period])
        general = (
            Example(
                [{n: v for n, v in features.items() if ":" not in n} for features in alternatives], answers
            )
            for alternatives, answers in found
        )
        return for_period(general, period)

    weights = fit_periods(
        chain.from_iterable(map(examples, batches(types))),
        ranking_prior(expected["early"], {}, _SHARED_PULL, 0.05),
        lambda name: Prior(0, 1e4 if name == "change" else _OWN_PULL),
    )
    adjustments = {
        period: {
            name: max(LEAST_COST, cost + learnt.pop(RULE + name, 0) / learnt.get("search", USUAL_SCALE))
            - written[name]
            for name, cost in expected[period].items()
        }
        for period, learnt in weights.items()
    }
    return adjustments, weights


def batches(types: dict[str, list[WordType]]) -> list[tuple[str, Sequence[WordType]]]:
    return [(p, words[at : at + _BATCH]) for p, words in types.items() for at in range(0, len(words), _BATCH)]


def _aimed_at(key: str, forms: list[str]) -> set[str]:
    """The preferred form, unless that only adds an ending."""
    return set(forms) if added_ending(key, forms[0]) else {forms[0]}


def write_entries(path: Path, pipeline: Pipeline, weights: Features, comment: str) -> None:
    """`weights` are those that go with the rules alone."""
    _by_rules_alone(pipeline)
    proposer, lines = pipeline.analyzer.proposer, [f"# {comment}\n"]
    proposer.weights["middle"] = weights
    for key, word, senses in types_with_todays_sense(proposer.lexicon):
        senses = (
            [sense for sense in senses if sense.mark is not Mark.UNCLEAR]
            if senses[0].mark is not Mark.UNCLEAR
            else []
        )
        forms = [[key if form == word else form.lower() for form in sense.forms] for sense in senses]
        if not senses or not all(form.replace(" ", "").isalpha() or form == key for form in forms[0]):
            continue
        proposals = merged(proposer.ranked(key, word, key, case_of(word, False), "middle"))
        chances = {proposal.key: math.exp(proposals[0].score - proposal.score) for proposal in proposals}
        share = sum(chances.get(modern_key(form), 0) for form in _aimed_at(key, forms[0])) / sum(
            chances.values()
        )
        is_flagged = (
            proposals[0].source == "unknown" and not proposer.letters.foreign_word_cost(key) < math.inf
        )
        if (
            share < _EXPLAINED
            or is_flagged
            or any(modern_key(other[0]) not in chances for other in forms[1:])
        ):
            spelt = [
                "|".join(
                    dict.fromkeys(
                        form.replace(" ", "_")
                        for form in sense
                        if form == key or form.replace(" ", "").isalpha()
                    )
                )
                for sense in forms
            ]
            lines.append(
                f"{key}\t{','.join(s.mark + text for s, text in zip(senses, spelt, strict=True) if text)}\n"
            )
    write_text(path, "".join(lines))
