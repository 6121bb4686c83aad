"""Learn the default model's rules, entries and weights from the labels and from old/modern pairs.

    python -m tools.fit LIBRARY --early OLD.tsv... --late NEWER.tsv...

LIBRARY holds the books that the labels point into. Each step builds on the one before it.
"""

import argparse
import gc
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from canon_fst.errors import CanonError
from canon_fst.io.checkout import CHECKOUT
from canon_fst.model.weights import read_weights, write_weights
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.alphabet import PERIODS
from tools.fit import rules, weights
from tools.fit.data import Text, corpus_texts, labelled_texts

STEPS = ("rules", "costs", "ranking", "coverage", "context", "capitals")
_WEIGHTS = CHECKOUT / "weights"
_COMMENT = "Learnt by `python -m tools.fit`; see docs/grammars.md."
# Passages of each file. Later texts are many and teach little.
_EARLY_PASSAGES, _LATE_PASSAGES = 6, 2


def built() -> Pipeline:
    if subprocess.run([sys.executable, str(CHECKOUT / "build.py")]).returncode:
        sys.exit(1)
    return Pipeline(Settings())


def without_reserves(pipeline: Pipeline) -> Pipeline:
    """Or the later steps would learn to undo them."""
    pipeline.analyzer.common = None
    for period, reserves in read_weights(CHECKOUT / "grammars" / "reserves.tsv", PERIODS).items():
        for name, reserve in reserves.items():
            learnt = pipeline.analyzer.proposer.weights[period]
            learnt[name] = learnt.get(name, 0) - reserve
    return pipeline


def run_step(step: str, pipeline: Pipeline, texts: Sequence[Text]) -> None:
    if step == "rules":
        rules.learn_rules()
    elif step == "costs":
        adjustments, alone = rules.fit_rules(pipeline, weights.types_by_period(pipeline, texts))
        write_weights(_WEIGHTS / "adjustments.tsv", adjustments, _COMMENT)
        write_weights(_WEIGHTS / "weights.tsv", alone, _COMMENT)
        rules.write_entries(CHECKOUT / "lexicon" / "old_words.tsv", built(), alone["middle"], _COMMENT)
    elif step == "ranking":
        ranking = weights.fit_ranking(pipeline, weights.types_by_period(pipeline, texts))
        write_weights(_WEIGHTS / "weights.tsv", ranking, _COMMENT)
    elif step == "coverage":
        # Other editors change what we would not, which would make every word look doubtful.
        ours = [text for text in texts if text.is_ours]
        coverage = weights.fit_coverage(pipeline, weights.types_by_period(pipeline, ours))
        ranking = read_weights(_WEIGHTS / "weights.tsv", PERIODS)
        write_weights(_WEIGHTS / "weights.tsv", {p: ranking[p] | coverage[p] for p in PERIODS}, _COMMENT)
    elif step == "context":
        write_weights(_WEIGHTS / "reranker.tsv", weights.fit_reranker(pipeline, texts), _COMMENT)
    else:
        # The early corpora have few capitals that are today's.
        cased = [text for text in texts if text.is_ours or text.profile == "late"]
        write_weights(_WEIGHTS / "capitals.tsv", weights.fit_capitals(pipeline, cased), _COMMENT)


def report(pipeline: Pipeline, texts: Sequence[Text], errors: Path | None) -> None:
    words = uncased = 0
    wrong = []
    for passage, answers, *_ in texts:
        result = pipeline.run(passage)
        for at, (gold, chosen) in enumerate(zip(answers, result.chosen, strict=True)):
            words += gold.is_scored
            if gold.is_scored and chosen.text not in gold.forms:
                uncased += (is_case := chosen.text.lower() in map(str.lower, gold.forms))
                around = " ".join(passage.words[max(0, at - 4) : at + 5])
                kind = "case" if is_case else gold.kind
                cells = passage.words[at], chosen.text, "|".join(gold.forms), kind, chosen.source, around
                wrong.append("\t".join(cells) + "\n")
    caseless, cased = 1 - (len(wrong) - uncased) / words, 1 - len(wrong) / words
    print(f"{words:,} held-out words: {caseless:.2%} caseless, {cased:.2%} cased")
    if errors:
        errors.write_text("".join(wrong), "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("library", type=Path)
    parser.add_argument("--early", nargs="+", type=Path, default=[], metavar="PAIRS.tsv", help="before 1600")
    parser.add_argument("--late", nargs="+", type=Path, default=[], metavar="PAIRS.tsv", help="after 1750")
    parser.add_argument("--steps", nargs="*", choices=STEPS, default=STEPS, help="default: all")
    parser.add_argument("--errors", type=Path, metavar="FILE", help="list the errors on the held-out books")
    arguments = parser.parse_args()
    gc.disable()
    pipeline = built()
    texts, held_out = labelled_texts(pipeline, arguments.library)
    texts += corpus_texts(pipeline, arguments.early, _EARLY_PASSAGES)
    texts += corpus_texts(pipeline, arguments.late, _LATE_PASSAGES)
    for step in sorted(arguments.steps, key=STEPS.index):
        print(f"fitting {step}", file=sys.stderr)
        run_step(step, without_reserves(pipeline), texts)
        pipeline = built()
    report(pipeline, held_out, arguments.errors)


if __name__ == "__main__":
    try:
        main()
    except CanonError as error:
        sys.exit(f"tools.fit: {error}")
