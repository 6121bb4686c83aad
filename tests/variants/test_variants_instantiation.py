from pathlib import Path

import numpy as np
import pytest

from canon_fst.formats.corpus.pairs import read_gold_sentences
from canon_fst.variants import Instance, instantiate
from canon_fst.variants.instantiation.headwords import likelihoods

ROWS = [
    ("Teufel", "der Tiuvel ist ein lügner."),
    ("Teufel", "der teuffel ist los"),
    ("Licht²", "ein liecht ist in der nacht"),
    ("Licht²", "der mond scheint"),
    ("Nacht", "in der nacht ist kein Licht"),
]
TABLE = "".join(f"{headword}\t{quotation}\n" for headword, quotation in ROWS)


def test_instances_and_conflation_sets():
    result = instantiate(ROWS)
    assert [instance.word for instance in result.instances] == ["Tiuvel", "teuffel", "liecht", "", "nacht"]
    assert set(result.conflations["Teufel"]) == {"tiuvel", "teuffel"}
    assert result.conflations["Licht²"] == ["liecht", "licht"]


def test_the_papers_formulas():
    sounds = ["abcd", "wxyz", "abcx", "q"]
    # The headword abcd has abcx twice and q once; wxyz has abcx once, q once and itself once.
    scores = likelihoods(np.array([0, 0, 0, 1, 1, 1]), np.array([2, 2, 3, 2, 3, 1]), sounds)
    assert scores == pytest.approx([2 / 3, 2 / 3, 0, 0, 0, 1])
    # abcx is now the least telling word of its headword, and still most typical of that headword.
    scores = likelihoods(np.array([0, 0, 1, 1, 1]), np.array([2, 3, 2, 1, 1]), sounds)
    assert scores[0] == pytest.approx(2 / 3 * (0 + 1) / 2)


def test_mutual_information_outweighs_a_chance_likeness():
    common = [(headword, f"under dem {headword}") for headword in ("baum", "tisch", "dach", "himmel")]
    assert instantiate([("wunder", "under dem wunter"), *common]).instances[0].word == "wunter"


def test_nothing_to_find():
    assert instantiate([]).instances == []
    assert instantiate([("Ei", "…"), ("1", "ein")]).instances == [Instance("Ei", "", 0), Instance("1", "", 0)]
    assert instantiate([("Ei", "ein ey")]).instances[0].word == "ey"


def test_the_three_outputs(cli):
    assert "Licht²\tliecht\tlicht\n" in cli("variants", "instantiate", stdin="Stichwort\tBeleg\n" + TABLE)
    assert (
        cli("variants", "instantiate", "--to", "instances", stdin=TABLE).split("\n")[3] == "Licht²\t\t0.000"
    )
    cli(
        "variants", "instantiate", "--to", "pairs", "--least-likelihood", 0.55, "-o", "pairs.tsv", stdin=TABLE
    )
    pairs = [(old, gold.modern) for [(old, gold)] in read_gold_sentences("pairs.tsv")]
    assert {("teuffel", "Teufel"), ("nacht", "Nacht")} <= set(pairs)
    assert ("Tiuvel", "Teufel") not in pairs


def test_a_row_without_a_quotation_is_named(cli):
    Path("quotations.tsv").write_text(TABLE + "Mond\n")
    assert "quotations.tsv:6: expected headword" in cli("variants", "instantiate", "quotations.tsv", status=1)
