"""The scripts that make the learnt tables, on a library of a few lines."""

import json
import lzma

import pytest

from canon_fst.formats.corpus.pairs import Gold
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.document import sentence_passage
from canon_fst.training.loglinear import Example, Prior
from lexicon.labels import Mark, labelled_types, parse_label
from tools import count
from tools.fit import data, joint, rules, weights
from tools.labels import collect, sheets
from tools.library import books

SHARED = "Der Knecht gieng in den Wald. " * 2


@pytest.fixture(scope="module")
def pipeline():
    return Pipeline(Settings())


@pytest.fixture
def library(tmp_path):
    texts = {
        "1650_a_eins": "Die Magd ſchlieff.",
        "1651_a_eins02": "Die Magd ſchlieff.",
        "1660_b_zwei": "",
        "1800_c_drei": "",
    }
    for name, text in texts.items():
        (tmp_path / f"{name}.txt.xz").write_bytes(lzma.compress((SHARED + text * 9).encode()))
    return books(tmp_path)


def test_only_what_three_works_share_is_counted(library, tmp_path):
    words, spellings, trigrams = count.count(library, tmp_path / "scratch")
    assert "ging\t20\t0\t2" in words
    assert "gieng\tging\t2\t1" in spellings
    assert any(line.count(" ") == 2 and line.endswith("\t8") for line in trigrams)
    assert not any("magd" in line.lower() for line in (*words, *spellings, *trigrams))


def test_a_label_has_senses_with_equal_forms():
    assert parse_label("@,Meier|Maier,zu_tun", "Meyer") == [
        (Mark.NAME, ("Meyer",)),
        (Mark.WORD, ("Meier", "Maier")),
        (Mark.WORD, ("zu tun",)),
    ]
    assert sum(1 for _ in labelled_types()) > 15_000


def test_answers_find_their_words_although_one_was_skipped(library, pipeline, tmp_path):
    (tmp_path / "index.json").write_text(json.dumps([["1660_b_zwei", 0, 29]]))
    (tmp_path / "text-001.in").write_text("")
    (tmp_path / "text-001.out").write_text("#0\nDer @Knecht ging den Wald.\n")
    (stretch,) = collect.text_labels(tmp_path, library, pipeline.analyzer.speller)
    assert stretch.labels == {4: "@", 11: "ging", 17: "?"}


def test_sheets_begin_with_the_doubtful_words(library, pipeline):
    ranked = sheets.ranked_types(library, pipeline.analyzer)
    assert ranked.index("gieng") < ranked.index("Knecht")


def test_periods_share_what_they_agree_on():
    def examples(period, right):
        return joint.for_period(
            [Example([{"shared": 1}, {}], [([0], 9), ([1], 1)]), Example([{"own": 1}, {}], [([right], 9)])],
            period,
        )

    learnt = joint.fit_periods(
        [*examples("early", 0), *examples("late", 1)], lambda _: Prior(0, 0.1), lambda _: Prior(0, 1)
    )
    assert learnt["middle"]["shared"] < -1.5
    assert learnt["early"]["own"] < -1 < 1 < learnt["late"]["own"]


def test_a_rule_that_the_pairs_refuse_becomes_dearer(monkeypatch):
    monkeypatch.setattr(rules, "_label_types", lambda: [])

    def adjustment(moderns):
        pipeline, olds = Pipeline(Settings()), ["Thal", "Thurm", "Thier", "Theil"]
        text = data.Text(
            sentence_passage(olds * 9), [Gold(word, "word", True) for word in moderns * 9], "late", 1, True
        )
        adjustments, _ = rules.fit_rules(pipeline, weights.types_by_period(pipeline, [text]))
        return sum(cost for name, cost in adjustments["late"].items() if name.startswith("th → t /"))

    assert adjustment(["Thal", "Thurm", "Thier", "Theil"]) > adjustment(["Tal", "Turm", "Tier", "Teil"])
