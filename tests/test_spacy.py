import copy

import pytest

spacy = pytest.importorskip("spacy")


@pytest.mark.parametrize("before", [[], ["sentencizer"]])
def test_tokens_gain_their_modern_form(before):
    nlp = spacy.blank("de")
    for name in (*before, "canon_fst"):
        nlp.add_pipe(name)
    doc = nlp("Jch gieng  bey der Thuͤr.\nDa ſahe ich den Theil.")
    assert [token._.modern for token in doc][:7] == ["Ich", "ging", None, "bei", "der", "Tür", "."]
    assert (doc[-2].text, doc[-2].norm_) == ("Theil", "teil")
    assert len(nlp("")) == 0


def test_an_unchanged_word_keeps_the_norm_that_spacy_gave_it():
    nlp, text = spacy.blank("de"), "Hr. Meier gieng z.B. heim."
    before = [token.norm_ for token in nlp(text)]
    assert before[0] != "hr."
    nlp.add_pipe("canon_fst")
    assert [token.norm_ for token in nlp(text)] == [*before[:2], "ging", *before[3:]]


def test_settings_survive_saving_and_copying(tmp_path):
    (tmp_path / "own.tsv").write_text("Oheim\tOnkel\n", "utf-8")
    nlp = spacy.blank("de")
    nlp.add_pipe("canon_fst", config={"exceptions": [str(tmp_path / "own.tsv")]})
    nlp.to_disk(tmp_path / "pipeline")
    loaded = spacy.load(tmp_path / "pipeline")
    assert loaded("mein Oheim")[1]._.modern == "Onkel"
    assert copy.deepcopy(loaded.get_pipe("canon_fst"))(nlp.make_doc("Oheim"))[0]._.modern == "Onkel"
