import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from canon_fst.text.passages import text_passages
from canon_fst.text.tokenizer import tokenize

PIECES = [*"aksſuAEO1.!/ '’‚-¬⸗=\u00ad\u0364\t\n\r@", "\r\n", "und", "ker", "www.", "&c", "λ", "\U0001f600"]
texts = st.lists(st.sampled_from(PIECES), max_size=40).map("".join)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        *((f"Wiſſen{hyphen}\nſchaft", "Wiſſenſchaft") for hyphen in "-¬⸗=\u00ad"),
        ("Wiſſen- \r\n  ſchaft", "Wiſſenſchaft"),
        ("Wiſſen\u00adſchaft", "Wiſſenſchaft"),
        ("WISSEN-\nSCHAFT", "WISSENSCHAFT"),
        ("Zuk-\nker Ak-\nkord Muſik-\nkenner", "Zucker Akkord Muſikkenner"),
        ("Sachſen-\nWeimar", "Sachſen-Weimar"),
        ("30-\njährig", "30-jährig"),
        ("Ein-\nund Außgang", "Ein - und Außgang"),
        ("Ein-\nvñ Außgang", "Ein - vñ Außgang"),
        ("Brüder/ſo", "Brüder / ſo"),
        ("hab’ ich's, 's iſt", "hab’ ich's , 's iſt"),
        ("ſagt 'guten Tag' und geh'", "ſagt ' guten Tag ' und geh'"),
        ("A\nufklärung iſt", "Aufklärung iſt"),
        ("O\nwie ſchön", "O wie ſchön"),
    ],
)
def test_words(text, words):
    assert tokenize(text).words == words.split()


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("Er kam. Sie ging! »Wohin?« Fort.", 4),
        ("Er kam / Sie ging / Es regnete.", 1),
        ("Am 3. May kam Hr. Meyer zu Carl XII. Von dort.", 1),
        ("Ew. Hoch-Fürſtl. Durchl. Diener", 1),
        ("Es war 1784. Er kam.", 2),
        ("An der Thuͤr. Er kam.", 2),
        (unicodedata.normalize("NFD", "An der Tür. Über ihm."), 2),
        ("Der Mond iſt aufgegangen,\nDie Sternlein prangen", 1),
        ("Titel\r\n\r\nText", 2),
    ],
)
def test_sentences(text, count):
    assert len(list(tokenize(text).sentences())) == count


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(texts)
def test_tokens_cover_all_but_white_space_in_order(text):
    passage, position = tokenize(text), 0
    for word, start, end in zip(passage.words, passage.starts, passage.ends, strict=True):
        assert position <= start < end
        assert not text[position:start].strip()
        assert word == text[start:end] or not text[start:end].isprintable()
        position = end
    assert not text[position:].strip()
    assert [index for span in passage.sentences() for index in range(*span)] == list(
        range(len(passage.words))
    )


def test_passages_do_not_depend_on_chunks():
    text = "Die Wiſſen-\nſchaft iſt frey. " * 5000
    whole = list(text_passages([text]))
    assert len(whole) > 1
    assert whole == list(text_passages(text[start : start + 777] for start in range(0, len(text), 777)))
    assert all(text.startswith(passage.text, passage.offset) for passage in whole)
