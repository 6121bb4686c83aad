"""The lazy search against eager Pynini on the shipped cascade: python -m benchmarks.search [WORDS]

Both find the same k best strings within the same cutoff, with no beam. Pynini gets the cutoff too:
its edit lattice is pruned before it meets the lexicon.
"""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path

import pynini

from benchmarks.tables import print_table
from canon_fst import Cascade
from canon_fst.fst.arrays import read_fsts
from canon_fst.fst.strings import text
from canon_fst.io.checkout import CHECKOUT
from canon_fst.model.folder import Model
from canon_fst.model.spelling import WORD, case_of
from canon_fst.normalize.candidates.analysis import Analyzer
from canon_fst.text.alphabet import BOUNDARY

K, CUTOFF, PERIOD = 5, 25.0, "middle"


def timed(lookup: Callable[[str], list[float]], inputs: list[str]) -> tuple[float, list[list[float]]]:
    start = time.process_time()
    costs = [lookup(framed) for framed in inputs]
    return time.process_time() - start, costs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("words", nargs="?", type=Path, default=CHECKOUT / "docs" / "sample.txt")
    model = Model()
    speller = Analyzer(model, "xlit").speller
    words = WORD.findall(speller.transliterate(parser.parse_args().words.read_text("utf-8")))
    inputs = sorted({BOUNDARY + speller.key(word) + case_of(word, False) for word in words})
    stages = [(model.file("editors.far"), PERIOD), (model.file("lexicon.far"), "lexicon")]
    cascade = Cascade(stages)
    editor, lexicon = (pynini.Fst.from_pywrapfst(read_fsts(path)[name]).arcsort() for path, name in stages)

    def lazy(framed: str) -> list[float]:
        return [hit.cost for hit in cascade.lookup(framed, K, cutoff=CUTOFF)]

    def eager(framed: str) -> list[float]:
        edits = pynini.compose(text(framed), editor).prune(weight=CUTOFF)
        outputs = pynini.compose(edits, lexicon).prune(weight=CUTOFF).project("output").rmepsilon()
        if not outputs.num_states():
            return []
        best = pynini.shortestpath(outputs, nshortest=K, unique=True).paths()
        return sorted(cost for cost in map(float, best.weights()) if cost <= CUTOFF)

    (lazy_seconds, found), (eager_seconds, expected) = timed(lazy, inputs), timed(eager, inputs)
    for framed, ours, theirs in zip(inputs, found, expected, strict=True):
        if any(
            abs(a - b) > 0.01
            for a, b in zip([*ours, *[CUTOFF] * K], [*theirs, *[CUTOFF] * K][:K], strict=False)
        ):
            sys.exit(f"{framed}: the lazy search found the costs {ours}, and Pynini {theirs}")
    speeds = [f"{len(inputs) / seconds:,.0f}" for seconds in (lazy_seconds, eager_seconds)]
    head = "Words", "Lazy, words/s", "Eager, words/s", "Ratio"
    print_table([head, (len(inputs), *speeds, round(eager_seconds / lazy_seconds))])


if __name__ == "__main__":
    main()
