"""The commands that make the default OCR model, on small inputs."""

import lzma
import random

import numpy as np
import pytest

from canon_fst.io.checkout import CHECKOUT
from canon_fst.model.language_model import load_kenlm
from canon_fst.model.ngram_files import write_binary
from canon_fst.ocr.channel.confusions import Confusion
from canon_fst.ocr.correct.features import Doubts
from canon_fst.ocr.correct.judge import Judge
from lm.prints import read_printed_words, trigram_model
from tools import ocr_count, ocr_fit
from tools.library import books
from tools.ocr_network import fit
from tools.ocr_noise import Engine

LINES = (CHECKOUT / "tests" / "tale.txt").read_text("utf-8").splitlines()[:160]


def test_only_what_three_works_share_is_counted(tmp_path):
    texts = {
        "1650_a_one01": "Mein Geheimnuß",
        "1651_a_one02": "Mein Geheimnuß",
        "1800_b_two": "Mein Geheimnuß",
    }
    for name, own in (texts | {"1890_c_three": ""}).items():
        text = "Er iſt bey der Thuͤ-\nre/ und geht. " * 2 + own
        (tmp_path / f"{name}.txt.xz").write_bytes(lzma.compress(text.encode()))
    words, ngrams = tmp_path / "words.xz", tmp_path / "ngrams.xz"
    ocr_count.count(books(tmp_path), words, ngrams)
    assert "Thüre\t3\t4\t0\t2\t0\t2\n" in lzma.decompress(words.read_bytes()).decode()
    assert len(read_printed_words(words)) == 7
    assert b"Geheim" not in lzma.decompress(words.read_bytes()) + lzma.decompress(ngrams.read_bytes())
    write_binary(tmp_path / "model", trigram_model(ngrams))
    score = load_kenlm(tmp_path / "model").score
    assert score("bey der Thüre ,", False, False) > score("der bey , Thüre", False, False) + 2


def test_a_made_up_engine_keeps_to_its_error_rate():
    known = {Confusion("e", "c"): 0.01, Confusion("n", "u"): 0.01}
    pairs = Engine(known, 0.04, random.Random(2)).read(LINES)
    wrong = [word not in printed.split() for read, printed in pairs for word in read.split()]
    assert np.mean(wrong) == pytest.approx(0.04, abs=0.025)
    assert all(read == printed for read, printed in Engine(known, 0, random.Random(2)).read(LINES))


def test_the_fitted_judge_tells_right_changes_from_wrong_ones(tmp_path):
    engines = [("sch", "fch"), ("und", "nnd")]
    files = [[(line.replace(*fault), line) for line in LINES[:40]] for fault in engines]
    confusions, examples = ocr_fit.collect(files, [LINES[40:]], lengths=[40] * 4)
    assert {("s", "f"), ("u", "n")} <= confusions.keys()
    fit(examples).write(tmp_path / "weights.tsv", "A test")
    judge, real = Judge.read(tmp_path / "weights.tsv"), examples[0]
    chances = judge.chances(Doubts(real.units, real.units, real.features))
    assert chances[real.gains > 0].mean() > 0.8 > 0.1 > chances[real.gains <= 0].mean()
