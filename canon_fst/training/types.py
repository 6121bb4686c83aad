"""Training the first stage: rule costs, and the weights that rank a word's proposals out of context."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from canon_fst.formats.corpus.pairs import Gold
from canon_fst.model.derivation import Deriver
from canon_fst.model.rules import LEAST_COST, Rule
from canon_fst.model.spelling import WORD, case_of, spelling_of
from canon_fst.model.weights import Features, Tally
from canon_fst.normalize.candidates.analysis import LONGEST_WORD, Analyzer
from canon_fst.normalize.candidates.memory import modern_key
from canon_fst.normalize.candidates.proposer import merged
from canon_fst.normalize.candidates.scoring import add_coverage
from canon_fst.normalize.pipeline import first_positions
from canon_fst.text.document import Passage
from canon_fst.training.loglinear import Example, Prior

Corpus = Sequence[tuple[Passage, list[Gold]]]

# Tempers frequent words, which would otherwise decide every cost.
_COUNT_POWER = 0.7
# Names are few, but a changed name does more harm than a missed spelling.
_KEPT_WEIGHT = 3.0
_OPEN_WEIGHT = 0.2
RULE = "rule "
USUAL_SCALE = 0.7
_CHANGE_COST = 0.7
_LEAST_SCALE = 0.25
_COVERAGE_PRIOR = Prior(0, 0.5)
_COVERED = 3.0


class WordType(NamedTuple):
    spelling: str
    word: str
    case: str
    answers: dict[tuple[str, ...], float]
    """The weight of each set of equally right modern keys."""


def answer_weight(analyzer: Analyzer, key: str, gold: Gold) -> float:
    """Rows marked `open` are not to be trusted, but they are the only evidence of foreign words."""
    if gold.kind != "open":
        return _KEPT_WEIGHT if gold.kind == "kept" else 1.0
    return _OPEN_WEIGHT if modern_key(gold.modern) == key and analyzer.proposer.looks_foreign(key) else 0


def word_types(analyzer: Analyzer, corpus: Corpus) -> list[WordType]:
    """The corpus's words that go through the search, each with the weights of its modern keys."""
    rows = Counter[tuple[str, bool, Gold]]()
    for passage, answers in corpus:
        firsts = first_positions(passage)
        rows.update(
            (old, at in firsts, gold)
            for at, (old, gold) in enumerate(zip(passage.words, answers, strict=True))
        )
    types: dict[tuple[str, str, str], dict[tuple[str, ...], float]] = defaultdict(lambda: defaultdict(float))
    for (old, is_first, gold), count in rows.items():
        word = analyzer.speller.transliterate(old.strip())
        if len(word) > LONGEST_WORD or not WORD.fullmatch(word) or not analyzer.is_searched(word):
            continue
        key = analyzer.speller.key(word)
        if (
            key
            and analyzer.exceptions.get(old, word) is None
            and (weight := answer_weight(analyzer, key, gold))
        ):
            answer = tuple(key if form.lower() == word.lower() else modern_key(form) for form in gold.forms)
            types[spelling_of(old), word, case_of(word, is_first)][answer] += count * weight
    return [WordType(*identity, dict(answers)) for identity, answers in types.items()]


def ranking_examples(
    analyzer: Analyzer, types: Iterable[WordType], period: str, rules: Sequence[Rule], written: Features
) -> Iterator[Example]:
    """`rules` are the compiled ones, and `written` has the costs that their corrections will start from.

    Without rules, their costs stay as they are.
    """
    proposer, deriver = analyzer.proposer, Deriver(rules)
    proposer.is_training = True
    for spelling, word, case, answers in types:
        key = analyzer.speller.key(word)
        proposals = proposer.ranked(spelling, word, key, case, period)
        damping = max(1, sum(answers.values())) ** (_COUNT_POWER - 1)
        right = [
            (indices, count * damping)
            for answer, count in answers.items()
            if (indices := [index for index, proposal in enumerate(proposals) if proposal.key in answer])
        ]
        if right and len(proposals) > 1:
            for proposal in proposals:
                for _, rule in (
                    rules and proposal.source == "rewrite" and deriver.derive(key, proposal.key)
                ) or ():
                    proposal.features["search"] += written[rule.name] - rule.cost
                    proposal.features[RULE + rule.name] = proposal.features.get(RULE + rule.name, 0) + 1
            yield Example([proposal.features for proposal in proposals], right)
    proposer.is_training = False


def ranking_prior(
    written: Features, start: Features, rule_pull: float, feature_pull: float
) -> Callable[[str], Prior]:
    def prior_of(name: str) -> Prior:
        if name.startswith(RULE):
            return Prior(0, rule_pull, (LEAST_COST - written[name.removeprefix(RULE)]) * USUAL_SCALE)
        if ":" in name:
            return Prior(start.get(name, 0), 0.7, support=2)
        if name == "change":  # Held low, so that the rules carry the cost and the regular ones come cheap.
            return Prior(_CHANGE_COST, 1e4)
        if name == "search":
            return Prior(start.get(name, USUAL_SCALE), 10 * feature_pull, _LEAST_SCALE)
        return Prior(start.get(name, 0), feature_pull)

    return prior_of


def coverage_examples(analyzer: Analyzer, types: Iterable[WordType], period: str) -> Iterator[Example]:
    for spelling, word, case, answers in types:
        key = analyzer.speller.key(word)
        ranked = merged(analyzer.proposer.ranked(spelling, word, key, case, period))
        offered, missed = {proposal.key for proposal in ranked}, Tally({}, is_recording=True)
        add_coverage(missed, key, case, ranked[0])
        outcomes = [([int(offered.isdisjoint(answer))], count) for answer, count in answers.items()]
        yield Example([{}, missed.features], outcomes)


def coverage_prior(start: Features) -> Callable[[str], Prior]:
    def prior_of(name: str) -> Prior:
        is_bias = name.endswith((".lower", ".upper", ".first"))
        return _COVERAGE_PRIOR._replace(mean=start.get(name, _COVERED * is_bias))

    return prior_of
