"""What an editor minds most: a changed grammar, a look-alike, a spoilt name or quotation."""

import json

import pytest

from canon_fst import CanonError, Normalizer
from canon_fst.normalize.choices import with_old_syllables
from canon_fst.normalize.evaluation import Outcome, measures
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.document import Passage
from canon_fst.text.endings import added_ending
from canon_fst.text.tokenizer import tokenize


@pytest.mark.parametrize("profile", ["early", "middle", "late"])
@pytest.mark.parametrize(
    ("old", "other_tense"), [("fraget", "fragte"), ("zeiget", "zeigte"), ("weint'", "weint")]
)
def test_no_candidate_has_another_tense(profile, old, other_tense):
    assert other_tense not in [candidate.text for candidate in Normalizer(profile=profile).candidates(old)]


@pytest.mark.parametrize(
    ("key", "modern", "ending"),
    [
        ("theil", "teile", "e"),
        ("ein", "einen", "en"),
        ("friede", "frieden", "n"),
        ("geborn", "geboren", ""),
        ("mauren", "mauern", ""),
        ("rath", "rat", ""),
        ("habe~", "haben", ""),
    ],
)
def test_added_endings_are_told_from_moved_letters(key, modern, ending):
    assert added_ending(key, modern) == ending


def test_a_measure_after_a_number_keeps_its_form(normalizer):
    assert "drei Pfund und 12 Zoll" in normalizer.normalize("Es wiegt vnd miſſet drey pfund vnd 12 zoll.")


def test_a_word_that_no_lexicon_has_is_respelt_and_flagged(normalizer):
    _, _, token, _ = normalizer.tokens("vnd ein vnſchlampffiger Menſch")
    assert (token.modern, token.flagged) == ("unschlampfiger", True)


def test_suffixes_form_new_words(normalizer):
    assert normalizer.candidates("kirſchhafftig")[0][::2] == ("kirschhaftig", "rewrite")


def test_a_latin_quotation_is_spared_and_not_flagged(normalizer):
    latin = "qui non est mecum, contra me est, et qui non colligit"
    tokens = list(normalizer.tokens(f"Vnd er ſprach zu jhnen: {latin}."))
    assert " ".join(token.modern for token in tokens[6:-1]).replace(" ,", ",") == latin
    assert not any(token.flagged for token in tokens)


def test_zu_is_parted_from_an_infinitive_only_where_it_is_a_word(normalizer):
    assert "zu geben" in normalizer.normalize("Er verſprach / jhm das Gelt zugeben.")
    assert "zugeben" in normalizer.normalize("Das wolte der Vatter nicht zugeben.")


def profile_of(text, year=None, **settings):
    passage = tokenize(text)
    return Pipeline(Settings(**settings)).run(Passage(**vars(passage) | {"year": year})).profile


def test_one_old_spelling_or_a_date_rules_out_the_modern_profile():
    letter = "Wir kamen gestern spät am Abend an und fanden das Haus leer. " * 12
    assert profile_of(letter) == "modern"
    assert profile_of(letter + "Der Hund war todt.") == "late"
    assert profile_of(letter, 1897) == "late"
    assert profile_of(letter, 2021) == "modern"


@pytest.mark.parametrize(
    ("year", "profile"), [(1540, "early"), (1700, "middle"), (1850, "late"), (2010, "modern")]
)
def test_a_given_year_sets_the_period(cli, year, profile):
    line = cli("normalize", "--year", year, "--to", "jsonl", stdin="Thür").splitlines()[0]
    assert json.loads(line)["profile"] == profile


def test_alemannic_vowels_have_a_profile():
    text = "Do gieng er uff sin hus zu / vnd sprach: ich wil by üch bliben."
    assert profile_of(text) == "upper-german"
    assert "auf sein Haus" in Normalizer().normalize(text)


def test_swiss_spelling_has_no_sharp_s(cli):
    assert (
        cli("normalize", "--spelling", "de-CH", stdin="Die groſſe Straße zu Meißen")
        == "Die grosse Strasse zu Meissen"
    )
    with pytest.raises(CanonError, match="unknown spelling 'de-AT'"):
        Normalizer(spelling="de-AT")


@pytest.mark.parametrize(
    ("old", "modern", "kept"),
    [
        ("gethailet", "geteilt", "geteilet"),
        ("Gnad", "Gnade", "Gnad"),
        ("ew'ge", "ewige", "ew'ge"),
        ("Fewr", "Feuer", "Feur"),
        ("frewet", "freut", "freuet"),
        ("ists", "ist es", "ists"),
        ("gieng", "ging", "ging"),
        ("schoen", "schön", "schön"),
        ("mauren", "mauern", "mauern"),
        ("vnd", "und", "und"),
        ("jhr", "ihr", "ihr"),
    ],
)
def test_syllables_are_neither_added_nor_dropped(old, modern, kept):
    assert with_old_syllables(old, modern) == kept


def test_verse_keeps_its_syllables(cli):
    assert cli("normalize", "--keep-syllables", stdin="Er gehet durch die Thür") == "Er gehet durch die Tür"


def test_only_a_users_own_list_may_drop_a_syllable_of_a_verse(cli, tmp_path):
    verse = "Wo jtzund Thürme ſtehn / iſt itzo nichts"
    assert cli("normalize", "--keep-syllables", stdin=verse) == "Wo jtzund Türme stehn / ist itzo nichts"
    (tmp_path / "own.tsv").write_text("itzo\tjetzt\n")
    assert "ist jetzt" in cli("normalize", "--keep-syllables", "--exceptions", "own.tsv", stdin=verse)


def test_a_later_list_wins_whatever_its_case(tmp_path):
    (tmp_path / "first.tsv").write_text("Oheim\tOnkel\n")
    (tmp_path / "second.tsv").write_text("oheim\tohm\n")
    assert (
        Normalizer(exceptions=[tmp_path / "first.tsv", tmp_path / "second.tsv"]).normalize("Oheim") == "Ohm"
    )


def test_a_users_exception_applies_inside_a_name(tmp_path):
    (tmp_path / "own.tsv").write_text("Cölln\tKöln\n")
    passage = tokenize("Rauh zu Neu-Cölln")
    passage.protected = {0: "name", 2: "name"}
    result = Pipeline(Settings(exceptions=(tmp_path / "own.tsv",))).run(passage)
    assert [chosen.text for chosen in result.chosen] == ["Rauh", "zu", "Neu-Köln"]


def test_listed_words_that_sound_alike_retrieve_each_other(cli):
    table = cli("evaluate", "--method", "pho", stdin="Lied\tLied\nLid\tLid\n").split()
    assert dict(zip(table[:9], table[9:], strict=True))["token_precision"] == "50.00"


def test_retrieval_counts_each_query_that_finds_a_token():
    outcomes = [
        Outcome("seyn", "sein", "sein", "sein", "sein"),
        Outcome("seyn", "sind", "sein", "sein", "sind"),
    ]
    assert (measures(outcomes)["token_precision"], measures(outcomes)["token_recall"]) == (50, 50)
