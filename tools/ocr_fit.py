"""Learn the default OCR model's confusions and the weights of its judge.

    python -m tools.ocr_fit --ocr LINES.tsv... --clean PAIRS.tsv...

Each file of line pairs is judged with the confusions of the others, since the default is for engines
that it has not met. Of the old/modern pairs only the old side is used, as it is and with made-up errors.
"""

import argparse
import gc
import random
import re
import subprocess
import sys
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from scipy.optimize import minimize

from canon_fst.formats.corpus.pairs import read_gold_sentences
from canon_fst.io.checkout import CHECKOUT
from canon_fst.model.folder import Model
from canon_fst.ocr.channel.confusions import Confusions, mixture, read_confusions, write_confusions
from canon_fst.ocr.channel.estimate import Array
from canon_fst.ocr.channel.knowledge import Knowledge, default_knowledge, trained_knowledge
from canon_fst.ocr.correct.features import NAMES, find_doubts
from canon_fst.ocr.correct.judge import UNITS, Judge
from canon_fst.ocr.correct.proofreader import Proofreader
from canon_fst.ocr.correct.rewriting import Typeface
from canon_fst.ocr.letters import Letters
from canon_fst.ocr.settings import CorrectionSettings
from canon_fst.ocr.train.training import LinePair, learn, read_line_pairs
from tools.ocr_noise import Engine, restyled, typeset

WRITTEN = CHECKOUT / "grammars" / "ocr_confusions.tsv"
LEARNT, WEIGHTS = (CHECKOUT / "weights" / f"ocr_{name}.tsv" for name in ("learnt", "weights"))
_COMMENT = "Learnt by `python -m tools.ocr_fit`; see docs/ocr.md."
_WORD = re.compile(r"\w+")
# Each clean file gives texts of these lengths in tokens, with a share of misread words drawn from these.
_LENGTHS = (
    12_000,
    4000,
    2500,
    2500,
    1500,
    1000,
    1000,
    400,
    400,
    300,
    150,
    150,
    60,
    60,
    30,
    30,
    *[15] * 30,
    *[6] * 40,
    *[3] * 40,
)
_ERROR_RATES = (0, 0, 0, 0.01, 0.03, 0.06, 0.1, 0.15, 0.25)
# Whoever passes a single line has seen that something is wrong with it.
_LINE, _RATES_OF_LINES = 15, (0, 0.1, 0.25, 0.3, 0.4, 0.5)
_NETWORKS = 3
_REAL_WEIGHT, _DECAY, _ITERATIONS = 1.5, 12.0, 400


class Examples(NamedTuple):
    features: Array
    units: Array
    """Numbered from 0 without gaps."""
    gains: Array
    """How many word errors each change removes."""
    weight: float


class Collector:
    def __init__(self, knowledge: Knowledge) -> None:
        self._proofreader = Proofreader(CorrectionSettings(), knowledge)

    def examples(self, pairs: Sequence[LinePair], weight: float = 1) -> Examples:
        text = "".join(read + "\n" for read, _ in pairs)
        starts = [0, *accumulate(len(read) + 1 for read, _ in pairs)]
        section = self._proofreader.section(text)
        doubts, typeface, gains = find_doubts(section, self._proofreader.models), Typeface.of(text), []
        truths = [self._words(printed) for _, printed in pairs]
        errors = [
            Levenshtein.distance(self._words(read), truth)
            for (read, _), truth in zip(pairs, truths, strict=True)
        ]
        for index, row in zip(doubts.units.tolist(), doubts.rows.tolist(), strict=True):
            gain = 0
            for start, end, new, _ in self._proofreader.edits(section, index, row, typeface):
                line = bisect_right(starts, start) - 1
                changed = text[starts[line] : start] + new + text[end : starts[line + 1]]
                gain += errors[line] - Levenshtein.distance(self._words(changed), truths[line])
            gains.append(gain)
        return Examples(
            doubts.features, np.unique(doubts.units, return_inverse=True)[1], np.array(gains), weight
        )

    def _words(self, line: str) -> list[str]:
        return _WORD.findall(self._proofreader.letters.fold(line))


def real_examples(
    files: Sequence[list[LinePair]], written: Confusions, letters: Letters
) -> Iterator[Examples]:
    for pairs in files:
        others = [pair for other in files if other is not pairs for pair in other]
        default = default_knowledge(written, learn(others, letters).confusions)
        collector = Collector(default)
        yield collector.examples(pairs, _REAL_WEIGHT)
        # Page by page, as PAGE and ALTO files come.
        yield from (collector.examples(pairs[start : start + 30]) for start in range(0, len(pairs) // 2, 30))
        half = len(pairs) // 2
        yield Collector(trained_knowledge(default, learn(pairs[:half], letters))).examples(pairs[half:])


def made_up_examples(
    paths: Sequence[Path], known: Confusions, default: Knowledge, trained: Knowledge, letters: Letters
) -> Iterator[Examples]:
    """Some are read with a model that was trained on other engines and other books."""
    chance, collectors = random.Random(1), [Collector(default)] * 2 + [Collector(trained)]
    for path in paths:
        sentences = [[letters.fold(old) for old, _ in sentence] for sentence in read_gold_sentences(path)]
        sentences = restyled(sentences, chance)
        sample = typeset(list(chain.from_iterable(sentences))[:5000], chance)
        engines = {
            rate: Engine(known, sample, rate, chance) for rate in sorted({*_ERROR_RATES, *_RATES_OF_LINES})
        }
        for length in _LENGTHS:
            first = chance.randrange(len(sentences))
            words = list(chain.from_iterable(sentences[first : first + length]))[:length]
            yield chance.choice(collectors).examples(
                engines[chance.choice(_ERROR_RATES if length > _LINE else _RATES_OF_LINES)].read(
                    typeset(words, chance)
                )
            )


def fit(parts: Sequence[Examples]) -> Judge:
    """The right changes of a unit are those that remove the most errors. Without any, it is to stay."""
    parts = [part for part in parts if len(part.units)]
    offsets = accumulate((part.units[-1] + 1 for part in parts), initial=0)
    units = np.concatenate([part.units + offset for part, offset in zip(parts, offsets, strict=False)])
    weights = np.concatenate([np.full(part.units[-1] + 1, part.weight) for part in parts])
    gains, features = (
        np.concatenate([part.gains for part in parts]),
        np.vstack([part.features for part in parts]),
    )
    most = np.zeros(len(weights))
    np.maximum.at(most, units, gains)
    is_right, stays = (gains == most[units]) & (gains > 0), most == 0
    mean, spread = features.mean(0), features.std(0) + 0.05
    inputs = ((features - mean) / spread).astype(np.float32)
    shape = len(NAMES) + 2, UNITS // _NETWORKS + 1

    def loss(flat: Array) -> tuple[float, Array]:
        matrix = flat.reshape(shape).astype(np.float32)
        sums = inputs @ matrix[:-2] + matrix[-2]
        hidden = np.tanh(sums[:, 1:])
        odds = np.exp(np.clip(sums[:, 0] + hidden @ matrix[-1, 1:], -50, 50).astype(float))
        everything, right = 1 + np.bincount(units, odds), stays + np.bincount(units, odds * is_right)
        slope = (weights[units] * odds * (1 / everything[units] - is_right / right[units])).astype(np.float32)
        sums[:, 0], sums[:, 1:] = slope, (1 - hidden * hidden) * matrix[-1, 1:] * slope[:, None]
        gradient = np.vstack([inputs.T @ sums, sums.sum(0), [0, *(slope @ hidden)]])
        total = weights @ np.log(everything / right) + _DECAY * flat @ flat / 2
        return total, gradient.ravel() + _DECAY * flat

    # The mean of several small networks is one larger network, and owes less to where the search began.
    starts = np.random.default_rng(1).normal(0, 0.1, (_NETWORKS, shape[0] * shape[1]))
    options = {"maxiter": _ITERATIONS}
    networks = [
        minimize(loss, start, jac=True, method="L-BFGS-B", options=options).x.reshape(shape)
        for start in starts
    ]
    matrix = np.column_stack(
        [np.mean([each[:, 0] for each in networks], 0), *(each[:, 1:] for each in networks)]
    )
    matrix[-1] /= _NETWORKS
    matrix[:-2] /= spread[:, None]
    matrix[-2] -= mean @ matrix[:-2].round(4)
    return Judge(matrix)


def collect(ocr: Sequence[Path], clean: Sequence[Path]) -> tuple[Confusions, list[Examples]]:
    letters, written, files = Letters(Model()), read_confusions(WRITTEN), list(map(read_line_pairs, ocr))
    own = learn(list(chain.from_iterable(files)), letters)
    learnt, default = own.confusions, default_knowledge(written, own.confusions)
    made_up = made_up_examples(
        clean, mixture((1, written), (1, learnt)), default, trained_knowledge(default, own), letters
    )
    return learnt, [*real_examples(files, written, letters), *made_up]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--ocr", nargs="+", type=Path, required=True, metavar="LINES.tsv")
    parser.add_argument("--clean", nargs="+", type=Path, required=True, metavar="PAIRS.tsv")
    arguments = parser.parse_args()
    gc.set_threshold(200_000, 50, 100)
    learnt, examples = collect(arguments.ocr, arguments.clean)
    write_confusions(LEARNT, learnt, _COMMENT)
    fit(examples).write(WEIGHTS, _COMMENT)
    subprocess.run([sys.executable, CHECKOUT / "build.py"], check=True)


if __name__ == "__main__":
    main()
