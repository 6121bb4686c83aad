"""The words that are analysed when the model is built."""

import os
from functools import cache, partial
from pathlib import Path

from canon_fst.jobs.pool import in_order
from canon_fst.model.folder import Model
from canon_fst.normalize.candidates.analysis import Analyzer
from canon_fst.normalize.candidates.common import record, table
from canon_fst.text.alphabet import LOWER, PERIODS
from lexicon.sources import packed_lines

# Made by `python -m tools.common_words`: a word, and for each period the cases in which it is common.
COMMON_TABLE = Path(__file__).with_name("words.tsv.xz")
_WORDS_AT_ONCE = 5000
_MOST_JOBS = 4


def analysed(model: Path) -> bytes:
    lines = packed_lines(COMMON_TABLE)
    batches = (lines[first : first + _WORDS_AT_ONCE] for first in range(0, len(lines), _WORDS_AT_ONCE))
    parts = in_order(partial(_records, model), batches, min(os.cpu_count() or 1, _MOST_JOBS))
    return table({word: rest for part in parts for word, rest in part.items()})


@cache
def _analyzer(model: Path) -> Analyzer:
    return Analyzer(Model(model), "hmm")


def _records(model: Path, lines: list[str]) -> dict[str, bytes]:
    analyzer = _analyzer(model)
    proposer, found = analyzer.proposer, {}
    for word, *cells in (line.split("\t") for line in lines):
        if key := analyzer.speller.key(word):
            analyses = {
                (period, case): analyzer.searched(word, word, key, case, period)
                for period, cases in zip(PERIODS, cells, strict=True)
                for case in cases
            }
            is_telltale = not word[0].isupper() and proposer.is_telltale(key, LOWER)
            found[word] = record(proposer.lexicon.look_up(key)[0], is_telltale, analyses)
    return found
