"""Learn the default model's rule adjustments and weights from old/modern pairs.

    python -m tools.fit --early OLD.tsv... --late NEWER.tsv...

The middle period has no corpus of its own and learns from both.
"""

import argparse
import gc
import re
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import chain, repeat
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from canon_fst.errors import CanonError
from canon_fst.formats.corpus.pairs import Gold, read_gold
from canon_fst.io.checkout import CHECKOUT
from canon_fst.model.lexicon import Kind
from canon_fst.model.rules import read_rules
from canon_fst.model.weights import Features, write_weights
from canon_fst.normalize.candidates.analysis import Analyzer
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.alphabet import PERIODS
from canon_fst.training.tokens import NEUTRAL, fit_reranker, reranking_examples
from canon_fst.training.types import (
    Corpus,
    coverage_examples,
    fit_coverage,
    fit_ranking,
    ranking_examples,
    word_types,
)
from grammars.rewrite import ADJUSTMENTS_TABLE, RULES_TABLE

WEIGHTS_TABLE = CHECKOUT / "weights" / "weights.tsv"
RERANKER_TABLE = CHECKOUT / "weights" / "reranker.tsv"
_COMMENT = "Learnt by `python -m tools.fit`; see docs/grammars.md."

# A period learns from every nth passage of each corpus.
_STRIDES = {
    "early": {"early": 1, "late": 40},
    "middle": {"early": 1, "late": 3},
    "late": {"late": 1, "early": 30},
}
_RULE_PULLS = {"early": 0.7, "middle": 2.0, "late": 0.7}
# The later the text, the less likely a rule is that its corpus says nothing about.
_RULE_SCALES = {"early": 1.2, "middle": 1.5, "late": 1.7}
# Editors respell many names. We would rather miss a few of those than change someone's name.
_RESERVES = {"change.name": 1.5, "keep.name": -1.5, "change.rarity_in_upper_case": 0.15}
_FEATURE_PULL = 0.05
_WORD_PULL, _WORD_SUPPORT = 3.0, 8
_UMLAUTS = dict(zip("aou", "äöü", strict=True))
_ENDING = re.compile("e?[mnrst]?e?[mnrst]?")


def read_corpus(paths: Sequence[Path], analyzer: Analyzer, keeps_grammar: bool) -> Corpus:
    """Rows that we should not learn from become `open`.

    A scanned edition may have lost its umlauts, and an editor may modernize inflection (`ein` → `eine`).
    """

    def is_word(key: str) -> bool:
        entry, _ = analyzer.proposer.lexicon.look_up(key)
        return entry is not None and entry.kind is Kind.WORD

    @cache
    def screened(old: str, gold: Gold) -> Gold:
        key, modern = analyzer.speller.key(analyzer.speller.transliterate(old)), gold.modern.lower()
        if key == modern:
            return gold
        distance = Levenshtein.distance(key.replace("ä", "e"), modern.replace("ä", "e"))
        umlauted = (
            modern[:at] + _UMLAUTS[letter] + modern[at + 1 :]
            for at, letter in enumerate(modern)
            if letter in _UMLAUTS
        )
        has_lost_umlaut = any(
            is_word(word) and Levenshtein.distance(key.replace("ä", "e"), word.replace("ä", "e")) < distance
            for word in umlauted
        )
        shorter, longer = sorted((key, modern), key=len)
        ending = longer.removeprefix(shorter)
        is_inflected = is_word(key) and _ENDING.fullmatch(ending) and ending != shorter[-1:]
        is_misleading = has_lost_umlaut or (keeps_grammar and is_inflected)
        return gold._replace(kind="open") if is_misleading else gold

    return [
        (passage, list(map(screened, passage.words, answers)))
        for path in paths
        for passage, answers in read_gold(path)
    ]


def _load(period: str, paths: dict[str, list[Path]]) -> tuple[Pipeline, Corpus]:
    pipeline = Pipeline(Settings())
    corpora = (
        read_corpus(paths[name], pipeline.analyzer, keeps_grammar=name == "early" != period)[::stride]
        for name, stride in _STRIDES[period].items()
    )
    return pipeline, list(chain.from_iterable(corpora))


def fit_types(period: str, paths: dict[str, list[Path]]) -> tuple[Features, Features]:
    """Rule adjustments and ranking weights."""
    pipeline, corpus = _load(period, paths)
    written = {rule.name: rule.cost for rule in read_rules(RULES_TABLE)}
    expected = {name: cost * _RULE_SCALES[period] for name, cost in written.items()}
    compiled = read_rules(pipeline.model.file(f"rules-{period}.tsv"))
    types = word_types(pipeline.analyzer, corpus)
    examples = ranking_examples(pipeline.analyzer, types, period, compiled, expected)
    costs, weights = fit_ranking(examples, expected, {}, _RULE_PULLS[period], _FEATURE_PULL)
    return {name: cost - written[name] for name, cost in costs.items()}, weights


def fit_tokens(period: str, paths: dict[str, list[Path]]) -> tuple[Features, Features]:
    """Coverage weights and reranker weights."""
    pipeline, corpus = _load(period, paths)
    types = word_types(pipeline.analyzer, corpus)
    coverage = fit_coverage(coverage_examples(pipeline.analyzer, types, period), {})
    return coverage, fit_reranker(
        reranking_examples(pipeline, corpus, period), NEUTRAL, _WORD_PULL, _WORD_SUPPORT
    )


def run_stage(
    fit: Callable[[str, dict[str, list[Path]]], tuple[Features, Features]], paths: dict[str, list[Path]]
) -> list[dict[str, Features]]:
    """Each of the stage's two results, by period."""
    build()
    with ProcessPoolExecutor(len(PERIODS), initializer=gc.disable) as workers:
        results = list(workers.map(fit, PERIODS, repeat(paths)))
    return [dict(zip(PERIODS, column, strict=True)) for column in zip(*results, strict=True)]


def build() -> None:
    if subprocess.run([sys.executable, str(CHECKOUT / "build.py")]).returncode:
        sys.exit(1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--early", nargs="+", type=Path, required=True, metavar="PAIRS.tsv", help="before 1650"
    )
    parser.add_argument("--late", nargs="+", type=Path, required=True, metavar="PAIRS.tsv", help="after 1750")
    arguments = parser.parse_args()
    paths = {"early": arguments.early, "late": arguments.late}
    adjustments, weights = run_stage(fit_types, paths)
    write_weights(ADJUSTMENTS_TABLE, adjustments, _COMMENT)
    write_weights(WEIGHTS_TABLE, weights, _COMMENT)
    coverage, reranker = run_stage(fit_tokens, paths)
    for period in ("middle", "late"):
        weights[period] |= {name: weights[period].get(name, 0) + extra for name, extra in _RESERVES.items()}
    write_weights(WEIGHTS_TABLE, {period: weights[period] | coverage[period] for period in PERIODS}, _COMMENT)
    write_weights(RERANKER_TABLE, reranker, _COMMENT)
    build()


if __name__ == "__main__":
    try:
        main()
    except CanonError as error:
        sys.exit(f"tools.fit: {error}")
