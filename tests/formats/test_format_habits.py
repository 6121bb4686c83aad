import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from canon_fst.text.marks import bare, marked_alike
from canon_fst.text.tokenizer import tokenize

OLD = "Es iſt bey vns alſo: "


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("er vn[d] ſie", "er un[d] sie"),
        ("er v(nd) ſie", "er u(nd) sie"),
        ("die ⟨Th⟩ür", "die ⟨T⟩ür"),
        ("die T[h]ür", "die Tür"),
        ("die Fre[yheit vnd Weiß]heit", "die Fre[iheit und Weis]heit"),
        ("die Thei[fol. 3v]lung", "die Tei[fol. 3v]lung"),
        ("die Thei-\n[14]\nlung iſt", "die Tei[14]lung\nist"),
        ("die Thei- [14] lung", "die Tei[14]lung"),
        ("die Thei|lung", "die Tei|lung"),
        ("die Thei-\n„lung iſt", "die Teilung\nist"),
        ("die Thei=\n=lung iſt", "die Teilung\nist"),
        ("die Thei„\n„lung iſt", "die Teilung\nist"),
        ("die Thei—\nlung iſt", "die Teilung\nist"),
        ("die Thei- lung", "die Teilung"),
        ("die Thei„\nlung, die Woh„\nnung, das Rath„\nhaus", "die Teilung,\ndie Wohnung,\ndas Rathaus"),
        ("er hat es ver geſſen", "er hat es vergessen"),
        ("ſie ſind zu ſammen", "sie sind zusammen"),
        ("die Frey heit", "die Freiheit"),
        ("wir ſind ver bun[den]", "wir sind verbun[den]"),
        ("die F r e y h e i t iſt", "die Freiheit ist"),
        ("d e r  M e n ſ ch iſt", "der  Mensch ist"),
    ],
)
def test_habits(normalizer, text, expected):
    assert normalizer.normalize(OLD + text).partition(": ")[2] == expected


@pytest.mark.parametrize(
    "text",
    [
        "das Haus[1] und das Haus[sic] und f(x)",
        "er kam—\nher",
        "„das Haus“\nhalten wir",
        "der Ein-\n„und Ausgang",
        "das Nicht-\n„Ich“",
        "zwei- bis dreimal",
        "dich|den",
        "er„\nzu uns und„\nden Mann zu„\nbringen",
        "to be in it",
        "aus der natural- in eine Geldwirtschaft",
        "so. Wie„\nder Magnet",
        "die feld- baum- garten-früchte",
        "die Linie a b c d und der Winkel a b e",
        "er ist jung un frei",
        "der Wirt schaft es",
    ],
)
def test_innocent_signs_stay(normalizer, text):
    tokens = list(normalizer.tokens(OLD + text))
    assert [
        token.original for token in tokens if token.source == "joined" or len(token.original.split()) > 1
    ] == []
    assert not any(bare(token.original) != token.original for token in tokens)


def test_marks_in_given_tokens(normalizer):
    assert list(normalizer.normalize_sentences([["er", "vn[d]", "ſie", "|"]])) == [
        ["er", "un[d]", "sie", "|"]
    ]


def test_habits_in_markup(command):
    tei = "<TEI><text><p>Die Thei„<lb/>lung vn[d] die Frey-<lb/>„heit iſt ge ſchehen.</p></text></TEI>"
    output = command(tei, "--method", "hmm")
    assert all(f'norm="{form}"' in output for form in ("Teilung", "un[d]", "Freiheit", "geschehen"))


def test_lemma_of_a_marked_word(command):
    token = command.tokens("Die Häu[S. 2]ſer ſtehen.", "--annotate")[1]
    assert (token["modern"], token["lemma"], token["tag"]) == ("Häu[S. 2]ser", "Haus", "NN")


@given(st.text("abſT ", max_size=6), st.sampled_from(["vn[d]", "[d]er", "Fre[y]h[12]eit", "Th|ür"]))
def test_marks_change_no_letter(modern, marked):
    assert "".join(sign for sign in marked_alike(modern, marked) if sign not in "[12]|") == modern


@settings(max_examples=100)
@given(
    st.lists(st.sampled_from([*"[]()|„-—\n .", "[1]", "ſo", "ge", "heit", "T", "e"]), max_size=14).map(
        "".join
    )
)
def test_no_word_is_lost(normalizer, text):
    passage, tokens = tokenize(text), list(normalizer.tokens(text))
    assert "".join("".join(token.original for token in tokens).split()) == "".join(text.split())
    assert [token.start for token in tokens] == passage.starts
    assert all(token.modern or token.source == "joined" for token in tokens)
    assert normalizer.normalize(text).count("[1]") == text.count("[1]")


def test_a_word_of_many_pieces_keeps_its_syllables(command):
    output = command(OLD + "die Thei„\nlung der F r e y h e i t", "--method", "hmm", "--keep-syllables")
    assert output.split()[-3:] == ["Teilung", "der", "Freiheit"]
