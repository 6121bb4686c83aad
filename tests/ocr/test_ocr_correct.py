import json
import math
import pickle
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from canon_fst import CanonError
from canon_fst.io.checkout import CHECKOUT
from canon_fst.ocr import CorrectionSettings, Corrector, Suggester
from canon_fst.ocr.correct import proofreader
from canon_fst.ocr.reports import json_output, simple_output

TALE = "".join((CHECKOUT / "tests" / "tale.txt").read_text("utf-8").splitlines(True)[:150])


@pytest.mark.parametrize(
    ("read", "printed"),
    [
        ("Es ift kein Theil", "Es ist kein Theil"),
        ("Es ift kein Theil, ſo ſehr", "Es iſt kein Theil, ſo ſehr"),
        ("no< niht", "noch nicht"),
        ("Er kam rnit dcm Vater nnd der Mutter.", "Er kam mit dem Vater und der Mutter."),
        ("Das Glü> ift no< fern.", "Das Glück ist noch fern."),
        ("Die Ge.schichte ift zu En'de.", "Die Geschichte ist zu Ende."),
        ("Da kam derMann nnd fagte es.", "Da kam der Mann und sagte es."),
        ("Die Ge schichte ift lang.", "Die Geschichte ist lang."),
        ("Es ift die Wiffen-\r\nfchaft.", "Es ist die Wissen-\r\nschaft."),
        ("Es ift die Gerechtig⸗\nkcit.", "Es ist die Gerechtig⸗\nkeit."),
        ("Es ift fiir die ſchoͤnen Baͤume.", "Es iſt fuͤr die ſchoͤnen Baͤume."),
        ("Es ift die ſchöͤne Thuͤr.", "Es iſt die ſchoͤne Thuͤr."),
        ("Es ift der Rathhauskcller.", "Es ist der Rathhauskeller."),
    ],
)
def test_misreadings_are_corrected_in_the_old_spelling(corrector, read, printed):
    assert corrector.correct(read) == printed


@pytest.mark.parametrize(
    "text",
    [
        "",
        "\n \r\n",
        (CHECKOUT / "docs" / "sample.txt").read_text("utf-8"),
        "Jch gieng bey der Thür, vnd ſahe GOttes Kunſt-werck/daß es gut ſey.",
        "Das kann ſeyn [sic]: λόγος, 1784, a\\b <x> {y}, https://example.org/ift.",
        "mit dē Mañ vñ den Frauē, der Ein-\nund Außgang in Sachſen-\nWeimar",
        "Europa's grosse Strasse ſah d'Alembert. Er ſagte: vita brevis, ars longa.",
        TALE,
    ],
    ids=range(8),
)
def test_clean_text_comes_out_unchanged(corrector, text):
    assert corrector.correct(text) == text


def test_context_decides_between_two_words(corrector):
    noisy = TALE.replace("ist", "ift").replace("sch", "fch").replace("so ", "fo ")
    ending = "\nEr nahm feinen Hut.\nSie trug einen feinen Hut."
    assert corrector.correct(noisy + ending).endswith("\nEr nahm seinen Hut.\nSie trug einen feinen Hut.")


def test_the_profile_finds_a_confusion_that_no_table_has(corrector):
    noisy = re.sub(r"(?<=\w{3})g(?=\w)", "x", TALE)
    profile = corrector.profile(noisy)
    assert profile.misreadings[0][:2] == ("g", "x")
    assert profile.misreadings[0].uses == pytest.approx(noisy.count("x") - TALE.count("x"), rel=0.25)
    assert corrector.correct(noisy).count("x") < noisy.count("x") / 4
    found = Suggester().suggest("Waxen")
    assert profile.rank("Waxen", found)[0].historical == "Wagen" != found[0].historical


def test_the_profile_tells_patterns_from_misreadings(corrector):
    profile = corrector.profile(TALE.replace("ei", "ey"))
    assert profile.patterns[0][:2] == ("ei", "ey")
    assert profile.patterns[0].probability > 0.8
    assert profile.error_rate < 0.01


def test_a_recurring_name_corrects_its_misreading():
    text = "Zerbinetta kam. Er fah Zerbinetta an, nnd Zerbinetta lachte.\n"
    text += "Wo ift Zerbinetta? Da ging Zerbinctta fort."
    assert Corrector(CorrectionSettings(confidence=0.6)).correct(text).count("Zerbinetta") == 5


def test_the_outputs_of_the_cis_profiler(corrector):
    profile = corrector.profile("Es ift die Thnr, die Thnr Qxzqwv")
    lines = "".join(simple_output(profile)).splitlines()
    form = r"thnr@thür:\{tür\+\[\(t:th,0\)\]\}\+ocr\[\(ü:n,2\)\],voteWeight=[\d.]+,levDistance=1,dict=modern"
    assert any(re.fullmatch(form, line) for line in lines)
    assert "qxzqwv" in lines
    entries = json.loads("".join(json_output(profile)))
    assert entries["qxzqwv"] == {"OCR": "qxzqwv", "N": 1, "HasCandidates": False, "Candidates": []}
    best = entries["ift"]["Candidates"][0]
    assert (entries["thnr"]["N"], best["Suggestion"], best["Distance"]) == (2, "ist", 1)
    assert best["Weight"] == pytest.approx(math.exp(-profile.suggestions("ift")[0].cost), abs=1e-3)
    assert best["OCRPatterns"][0] | {"Prob": 0} == {"Left": "s", "Right": "f", "Pos": 1, "Prob": 0}
    assert json.loads("".join(json_output(corrector.profile("")))) == {}


def test_changes_point_into_the_input_across_sections(corrector, monkeypatch):
    monkeypatch.setattr(proofreader, "SECTION_CHARACTERS", 20_000)
    text, changes = "Es ift kein Theil der Wisscn-\r\nschaft.\r\n\r\n" * 2000, []
    assert corrector.correct(text, changes.append) == text.replace("ift", "ist").replace("cn", "en")
    assert [change.line for change in changes] == [line for line in range(1, 6000, 3) for _ in range(2)]
    assert all(text[change.start : change.end] == change.original for change in changes)
    assert changes[-1].corrected == "Wissen-\r\nschaft"


PIECES = [
    *[
        "ift",
        "nnd",
        "no<",
        "Ge",
        "schichte",
        "derMann",
        "ſ",
        "ﬁ",
        "öͤ",
        "uͤ",
        "ͤ",
        "-",
        "⸗",
        "'",
        "'s",
        "»",
        ",",
        ".",
        "/",
        "1",
        "İ",
        "ǅ",
        "𝔄",
        "_",
        "�",
    ],
    *" \n\r\t ",
]


@settings(max_examples=150)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_only_the_listed_changes_are_made(corrector, text):
    changes = []
    corrected, expected = corrector.correct(text, changes.append), text
    for change in reversed(changes):
        assert 0.8 <= change.confidence <= 1
        expected = expected[: change.start] + change.corrected + expected[change.end :]
    assert corrected == expected
    assert re.findall("[\r\n]", corrected) == re.findall("[\r\n]", text)


@pytest.mark.parametrize("piece", ["e", "-", "il1|", "a-\n", "'", "x ", "\u0364"])
def test_long_runs_of_garbage_are_left_alone(corrector, piece):
    assert corrector.correct(piece * 20_000) == piece * 20_000


def test_settings_travel_to_other_processes_and_are_checked():
    settings = CorrectionSettings(confidence=1)
    assert pickle.loads(pickle.dumps(settings)) == settings
    assert Corrector(settings).correct("Es ift") == "Es ift"
    with pytest.raises(CanonError, match="at most 1"):
        CorrectionSettings(confidence=80)
