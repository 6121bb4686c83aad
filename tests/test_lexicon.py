import pytest

from canon_fst.fst.arrays import flatten
from canon_fst.fst.kbest import KBest, Machine
from canon_fst.model.folder import Model
from canon_fst.model.lexicon import Entry, Kind, Lexicon
from canon_fst.model.lexicon_compiler import Word, compile_lexicon

NOUN = Entry(Kind.WORD, (("NN", 1.0),))


@pytest.fixture(scope="module")
def lexicon():
    model = Model()
    return Lexicon(model.archive("lexicon")["lexicon"], model.file("entries.tsv"))


def test_compiled_words_keep_their_costs_entries_and_roles(tmp_path):
    words = [Word("haus", 5, NOUN, {"U": 0, "+": 2}), Word("tür", 7, NOUN, {"U": 0, "V": 1})]
    fst, entries = compile_lexicon(words)
    (tmp_path / "entries.tsv").write_text("\n".join(entry.to_line() for entry in entries))
    small = Lexicon(Machine(*flatten(fst)), tmp_path / "entries.tsv")
    assert small.look_up("tür") == (NOUN, 7)
    assert small.look_up("hau")[0] is None
    assert KBest([small.machine]).best("haus+türV") == [("haus+tür", 15)]
    assert KBest([small.machine]).best("tür+hausV") == []


@pytest.mark.parametrize("key", ["dass", "fluss", "straße", "schifffahrt", "ward", "unsern", "goldne"])
def test_current_forms_are_words(lexicon, key):
    assert lexicon.look_up(key)[0].kind is Kind.WORD


@pytest.mark.parametrize("key", ["daß", "abschluß", "itzt", "seyn", "theil", "bey", "thun", "schiffahrt"])
def test_old_spellings_are_no_words(lexicon, key):
    entry, _ = lexicon.look_up(key)
    assert entry is None or entry.kind is not Kind.WORD


def test_names_are_marked_and_common_words_are_cheap(lexicon):
    assert lexicon.look_up("goethe")[0].kind is Kind.NAME
    assert lexicon.look_up("und")[1] < lexicon.look_up("haus")[1] < lexicon.look_up("hausflure")[1]


@pytest.mark.parametrize("word", ["Schiffsglockenseil", "Sonnenuhrzeigerspitze", "Tagesanbruchslied"])
def test_compounds_with_linking_elements(normalizer, word):
    best = normalizer.candidates(word)[0]
    assert (best.text, best.source) == (word, "compound")
