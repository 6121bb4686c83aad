from pathlib import Path

import pytest

from canon_fst.model.folder import Model
from canon_fst.normalize.candidates.analysis import Analyzer
from canon_fst.text.alphabet import LOWER, PERIODS
from canon_fst.text.tokenizer import tokenize

WORDS = sorted(set(tokenize((Path(__file__).parents[1] / "tale.txt").read_text("utf-8")).words))


def described(analysis):
    options = [(each.text, each.key, each.source, each.entry, each.cost) for each in analysis.options]
    return options, analysis.coverage, analysis.foreign_odds, analysis.is_foreign


@pytest.fixture(scope="module")
def analyzers():
    with_table, without = Analyzer(Model(), "hmm"), Analyzer(Model(), "hmm")
    without.common = None
    return with_table, without


@pytest.mark.parametrize("period", PERIODS)
@pytest.mark.parametrize("is_first", [False, True])
def test_the_table_says_what_the_search_would(analyzers, period, is_first):
    for word in WORDS:
        looked_up, searched = (described(each.analyze(word, is_first, period)) for each in analyzers)
        assert looked_up == searched, word


def test_it_has_common_words_only(analyzers):
    table = analyzers[0].common
    assert table.analysis("bey", "bey", LOWER, "middle").text == "bei"
    assert table.analysis("thürlos", "thürlos", LOWER, "modern") is None
    assert table.analysis("qqbey", "qqbey", LOWER, "middle") is None
