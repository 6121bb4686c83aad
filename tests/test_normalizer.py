import json
import math
import os
import random
import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import canon_fst
from canon_fst import CanonError, Normalizer
from canon_fst.model import folder as model
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.tokenizer import tokenize

MODERN_TEXT = Path(__file__).parent / "normalize" / "modern.txt"


def test_the_public_names():
    released = {"Candidate", "CanonError", "Cascade", "Hit", "Normalizer", "Token"}
    assert set(canon_fst.__all__) == released | {"CanonWarning"}


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("id", "ſein Theyl, Himel"),
        ("xlit", "sein Theyl, Himel"),
        ("pho", "sein Teil, Himmel"),
        ("rw", "sein Teil, Himmel"),
        ("hmm", "sein Teil, Himmel"),
    ],
)
def test_methods(method, expected):
    assert Normalizer(method=method).normalize("ſein Theyl, Himel") == expected


def test_levenshtein_mends_what_no_rule_would():
    assert Normalizer(method="lev").normalize("ſein Himxel") == "sein Himmel"


@pytest.mark.parametrize(
    ("text", "profile"),
    [
        ("vnd er gieng hin / vnd sahe jn nicht / denn jr hertz war vol. ", "early"),
        ("Ich gieng mit dem Knecht in den Wald, und wir kamen erst spät auff das Dorf zu. ", "middle"),
        (
            "Er sagte, daß er am Abend in die Stadt gehen wolle, "
            + "und sie ging mit ihm durch den Wald. " * 4,
            "late",
        ),
        ("Er sagte, dass er am Abend in die Stadt gehen wolle. ", "modern"),
    ],
)
def test_the_profile_is_picked_from_the_text(text, profile):
    assert Pipeline(Settings()).profile_of(tokenize(text * 40).words) == profile


def test_a_named_profile_wins():
    assert Normalizer(profile="modern").normalize("daß das Thor fiel") == "dass das Thor fiel"
    assert Normalizer(profile="late").normalize("daß das Thor fiel") == "dass das Tor fiel"


def test_modern_text_is_unchanged(normalizer):
    text = MODERN_TEXT.read_text("utf-8")
    assert normalizer.normalize(text) == text
    assert list(map(normalizer.normalize, text.splitlines())) == text.splitlines()


def test_keep_case():
    assert Normalizer(keep_case=True).normalize("der ſohn vnd das volck") == "der sohn und das volk"


def test_a_name_after_a_title_is_kept_throughout(normalizer):
    assert (
        normalizer.normalize("Herr Pallette gieng fort. Bey Tiſche ſprach Pallette nicht.").count("Pallette")
        == 2
    )
    assert "Palette" in normalizer.normalize("Er nahm die Pallette und gieng fort.")


def test_a_word_without_a_convincing_candidate_is_flagged(normalizer):
    _, token = normalizer.tokens("der Xqſtrolpw")
    assert (token.modern, token.flagged) == ("Xqstrolpw", True)


def test_candidates_are_a_distribution_and_confidence_follows_doubt(normalizer):
    candidates = normalizer.candidates("dē")
    assert {"dem", "den"} <= {candidate.text for candidate in candidates}
    assert sum(math.exp(-candidate.cost) for candidate in candidates) == pytest.approx(1)
    sure, doubtful = normalizer.tokens("vnd dē")
    assert 1 >= sure.confidence > 0.95 > doubtful.confidence > 0


def test_tokenized_input_goes_back_one_for_one(normalizer):
    sentences = [["Sie", "kamen", "zu", "ſammen"], [], ["eben ſo", "haſtu", ""]]
    first, empty, last = normalizer.normalize_sentences(sentences)
    assert (len(first), first[2], empty, last) == (4, "zu", [], ["ebenso", "hast du", ""])


@given(st.text(st.characters(codec="utf-8") | st.sampled_from("ſ uͤ-\n'ey[]\\#+|"), max_size=40))
def test_any_text_passes_with_true_offsets(normalizer, text):
    for token in normalizer.tokens(text):
        assert text[token.start : token.end] == token.original
        assert 0 <= token.confidence <= 1


def test_huge_tokens_and_sentences_pass(normalizer):
    assert normalizer.normalize("theyſ" * 2000) == "theys" * 2000
    words = random.Random(1).choices(["vnd", "das", "dē", "wider", "jn"], k=50_000)
    (sentence,) = normalizer.normalize_sentences([words])
    assert len(sentence) == 50_000
    assert {new for old, new in zip(words, sentence, strict=True) if old == "vnd"} == {"und"}


def test_results_do_not_depend_on_what_was_read_before(normalizer):
    text = "Jch weis / das er wider kompt."
    normalizer.normalize("Das Haus, das er baute, steht wider den Wind. " * 5)
    assert list(normalizer.tokens(text)) == list(Normalizer().tokens(text))


def test_a_users_exceptions_add_to_the_built_in_ones(tmp_path):
    (tmp_path / "own.tsv").write_text("ward\twurde\nThür\tThür\n")
    own = Normalizer(exceptions=tmp_path / "own.tsv")
    assert own.normalize("Ward die Thür itzo roth?") == "Wurde die Thür jetzt rot?"


@pytest.fixture
def copy(tmp_path):
    return Path(shutil.copytree(model.DEFAULT_FOLDER, tmp_path / "model", copy_function=os.symlink))


def replace(path, content):
    path.unlink()
    path.write_text(content)


def test_a_missing_incomplete_or_damaged_model_is_reported(copy):
    with pytest.raises(CanonError, match="nowhere: no model here"):
        Normalizer(copy / "nowhere")
    replace(copy / "words.binary", "changed")
    with pytest.raises(CanonError, match=r"stale or damaged: words\.binary"):
        Normalizer(copy)
    (copy / "lexicon.far").unlink()
    with pytest.raises(CanonError, match=r"lexicon\.far is missing"):
        Normalizer(copy)
    replace(copy / "manifest.json", "[]")
    with pytest.raises(CanonError, match=r"manifest\.json is damaged"):
        Normalizer(copy)


def test_a_model_of_a_later_format_asks_for_an_upgrade(copy):
    replace(copy / "manifest.json", json.dumps({"format": 3}))
    with pytest.raises(CanonError, match=r"has format 3.*upgrade"):
        Normalizer(copy)


def test_a_model_older_than_its_sources_is_refused(monkeypatch, tmp_path):
    for folder in ("canon_fst", "grammars", "lexicon", "lm"):
        shutil.copytree(model.CHECKOUT / folder, tmp_path / folder, copy_function=os.symlink)
    monkeypatch.setattr(model, "CHECKOUT", tmp_path)
    replace(tmp_path / "grammars" / "rewrite.tsv", "y\ti\t_\t1\n")
    with pytest.raises(CanonError, match=r"grammars/rewrite\.tsv has changed.*python build\.py"):
        Normalizer()
