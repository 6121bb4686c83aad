"""Learn the default OCR model's confusions and the weights of its judge.

    python -m tools.ocr_fit LIBRARY --ocr LINES.tsv... --clean PAIRS.tsv...

Each file of line pairs is judged with the confusions of the others, since the default is for engines that
it has not met. The library's held-out books, and the old side of the pairs, are used as they are and with
made-up errors.
"""

import argparse
import gc
import random
import re
import subprocess
import sys
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate, chain
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from canon_fst.formats.corpus.pairs import read_gold_sentences
from canon_fst.io.checkout import CHECKOUT
from canon_fst.model.folder import Model
from canon_fst.ocr.channel.confusions import Confusions, mixture, read_confusions, write_confusions
from canon_fst.ocr.channel.knowledge import Knowledge, trained_knowledge
from canon_fst.ocr.correct.features import find_doubts
from canon_fst.ocr.correct.proofreader import Proofreader
from canon_fst.ocr.letters import Letters
from canon_fst.ocr.settings import CorrectionSettings
from canon_fst.ocr.train.training import LinePair, learn, read_line_pairs
from grammars.ocr_channel import LEARNT_TABLE, WRITTEN_TABLE, default_confusions
from tools.ocr_count import split_library
from tools.ocr_network import Examples, fit
from tools.ocr_noise import Engine, restyled, typeset

WEIGHTS_TABLE = LEARNT_TABLE.with_name("ocr_weights.tsv")
_COMMENT = "Learnt by `python -m tools.ocr_fit`; see docs/ocr.md."
_WORD = re.compile(r"\w+")
# Each clean book gives texts of so many lines, with a share of misread words drawn from these.
LENGTHS = (700, 350, 200, 100, 30, 30, 30, 10, 10, 4, 4, *[2] * 4, *[1] * 12)
_ERROR_RATES = (0, 0, 0.01, 0.02, 0.04, 0.06, 0.09, 0.13, 0.2)
# Whoever passes a line or two has seen that something is wrong with them, and may pass only a few words.
_FEW_LINES, _RATES_OF_LINES, _FEW_WORDS = 2, (0, 0.1, 0.25, 0.3, 0.4, 0.5), (2, 4, 6, 20)
_PAGE_LINES, _PAGES = 30, 6
_REAL_WEIGHT = 1.5


class Collector:
    def __init__(self, knowledge: Knowledge) -> None:
        self._proofreader = Proofreader(CorrectionSettings(), knowledge)

    def examples(self, pairs: Sequence[LinePair], weight: float = 1) -> Examples:
        text = "".join(read + "\n" for read, _ in pairs)
        starts = [0, *accumulate(len(read) + 1 for read, _ in pairs)]
        section = self._proofreader.section(text)
        doubts, gains = find_doubts(section, self._proofreader.models), []
        words = cache(lambda line: _WORD.findall(self._proofreader.letters.fold(line)))
        for index, row in zip(doubts.units.tolist(), doubts.rows.tolist(), strict=True):
            gain = 0
            for start, end, new, _ in self._proofreader.edits(section, index, row):
                line = bisect_right(starts, start) - 1
                before, truth = map(words, pairs[line])
                after = words(text[starts[line] : start] + new + text[end : starts[line + 1]])
                gain += Levenshtein.distance(before, truth) - Levenshtein.distance(after, truth)
            gains.append(gain)
        features = {name: column.astype("f4") for name, column in doubts.features.items()}
        return Examples(features, doubts.units, np.array(gains), weight)


def real_examples(files: Sequence[list[LinePair]], letters: Letters) -> Iterator[Examples]:
    """As a book, page by page, and each half with a model that was trained on the other halves."""
    for pairs in files:
        others = [pair for other in files if other is not pairs for pair in other]
        collector = Collector(Knowledge(default_confusions(learn(others, letters).confusions)))
        yield collector.examples(pairs, _REAL_WEIGHT)
        for start in range(0, len(pairs), max(_PAGE_LINES, len(pairs) // _PAGES)):
            yield collector.examples(pairs[start : start + _PAGE_LINES])
    halves = [[pairs[: len(pairs) // 2] for pairs in files], [pairs[len(pairs) // 2 :] for pairs in files]]
    for learnt_from, judged in (halves, halves[::-1]):
        own = learn(list(chain.from_iterable(learnt_from)), letters)
        collector = Collector(trained_knowledge(Knowledge(default_confusions(own.confusions)), own))
        yield from (collector.examples(pairs, _REAL_WEIGHT) for pairs in judged)


def made_up_examples(
    books: Iterable[list[str]], own: Knowledge, letters: Letters, lengths: Sequence[int] = LENGTHS
) -> Iterator[Examples]:
    """Some are read with a model that was trained on other engines and other books."""
    chance, default = random.Random(1), Knowledge(default_confusions(own.confusions))
    known = mixture((1, read_confusions(WRITTEN_TABLE)), (1, own.confusions))
    collectors = [Collector(default)] * 3 + [Collector(trained_knowledge(default, own))]
    for lines in books:
        collector = chance.choice(collectors)
        for length in lengths:
            first = chance.randrange(max(1, len(lines) - length))
            text = restyled([letters.fold(line) for line in lines[first : first + length]], chance)
            if length == 1:
                text = [" ".join(text[0].split()[: chance.choice(_FEW_WORDS)])]
            rate = chance.choice(_ERROR_RATES if length > _FEW_LINES else _RATES_OF_LINES)
            yield collector.examples(Engine(known, rate, chance).read(text))


def clean_books(library: Path, clean: Sequence[Path]) -> Iterator[list[str]]:
    for book in split_library(library)[1]:
        yield [line for line in book.text().splitlines() if line.strip()]
    for path in clean:
        yield typeset(
            [old for sentence in read_gold_sentences(path) for old, _ in sentence], random.Random(1)
        )


def collect(
    files: Sequence[list[LinePair]], books: Iterable[list[str]], lengths: Sequence[int] = LENGTHS
) -> tuple[Confusions, list[Examples]]:
    letters = Letters(Model())
    own = learn(list(chain.from_iterable(files)), letters)
    return own.confusions, [*real_examples(files, letters), *made_up_examples(books, own, letters, lengths)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("library", type=Path)
    parser.add_argument("--ocr", nargs="+", type=Path, required=True, metavar="LINES.tsv")
    parser.add_argument("--clean", nargs="*", type=Path, default=[], metavar="PAIRS.tsv")
    arguments = parser.parse_args()
    gc.set_threshold(200_000, 50, 100)
    files = list(map(read_line_pairs, arguments.ocr))
    learnt, examples = collect(files, clean_books(arguments.library, arguments.clean))
    write_confusions(LEARNT_TABLE, learnt, _COMMENT)
    fit(examples).write(WEIGHTS_TABLE, _COMMENT)
    subprocess.run([sys.executable, CHECKOUT / "build.py"], check=True)


if __name__ == "__main__":
    main()
