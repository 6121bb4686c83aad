"""Nothing that is in an indexed text is missed."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import lucene
from canon_fst import Normalizer
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.search import Index
from canon_fst.search.indexing.indexer import Indexer
from canon_fst.search.store import Store
from canon_fst.search.terms import words_of

# Splits, joins, false friends, breaks, names, other scripts, and words that exceptions drop or make up.
_PIECES = (
    "vnd|wider|das|dann|Hertzens|gelobet|haſtu|wirſtu|zugeben|groß|GROSSE|GOtt|einander|Thuͤr|vñ|ſeyn|item|"
    "Sonnen-Schein|Sachſen-Weymar|Reichs⸗Stadt|geht's|hab’|Th[e]il|1648|λόγος|İstanbul|\ue000|ꝛc.|&c|&|a_b|"
    "zu ſammen|Wiſſen-\nſchaft|Zuk-\nker|Ein- vnd|gleich wol|vn[d]|Ge[12]ſchicht|[V]nd|/|.|?"
)
EXCEPTIONS = "&\tund\nitem\t–\nwirſtu\twirst du\nsonnen-schein\tSonnenschein\n"
WORDS = st.sampled_from(_PIECES.split("|")) | st.text("aeuſßvyhtTS\u0364-'", min_size=1, max_size=6)


@pytest.fixture(scope="module")
def tools(tmp_path_factory):
    exceptions = tmp_path_factory.mktemp("own") / "own.list"
    exceptions.write_text(EXCEPTIONS, "utf-8")
    pipeline = Pipeline(Settings(profile="early", exceptions=(exceptions,)))
    store = Store(exceptions.with_name("i.db"), create=True)
    with Index(store.path) as index:
        yield store, Indexer(store, pipeline), index, Normalizer(profile="early", exceptions=exceptions)
    store.close()


@settings(max_examples=40)
@given(pieces=st.lists(WORDS, min_size=1, max_size=7))
def test_every_stretch_is_found_as_printed_and_in_its_modern_form(tools, pieces):
    store, indexer, index, normalizer = tools
    text, path = " ".join(pieces), store.folder / "text.txt"
    path.write_text(f"{text}\n", "utf-8")
    assert all(isinstance(outcome, bool) for outcome in indexer.add([path]))
    every = list(normalizer.tokens(text))
    tokens = [token for token in every if words_of(token.original)]

    def is_found(query, first, last, **options):
        lines = index.search(query, limit=None, **options).lines
        return any(line.start < first.end and last.start < line.end for line in lines)

    for at, first in enumerate(tokens):
        for last in tokens[at:]:
            printed = text[first.start : last.end]
            assert is_found(printed, first, last), printed
            assert is_found(printed, first, last, by="printed"), printed
            stretch = [token for token in every if first.start <= token.start <= last.start]
            if first.modern and all(token.modern != "–" for token in stretch):
                assert is_found(" ".join(token.modern for token in stretch), first, last), stretch


@pytest.fixture
def found(cli):
    def search(text, query, **options):
        Path("a.txt").write_text(text, "utf-8")
        cli("index", "a.txt", "-o", "i.db", *["--no-lemmas"] * ("by" not in options))
        with Index("i.db") as index:
            return [line.match for line in index.search(query, **options).lines]

    return search


def test_capitals_have_no_sharp_s(found):
    text = "Die GROSSE Not, die große Masse und die MASSE in gleichem Maße."
    assert found(text, "große") == found(text, "GROSSE") == found(text, "groß*") == ["GROSSE", "große"]
    assert (found(text, "Maße"), found(text, "Masse")) == (["MASSE", "Maße"], ["Masse", "MASSE"])


def test_an_old_spelling_stands_for_its_modern_form_unless_the_texts_keep_it(cli):
    old = "<p>Ein Theyl und ein Theil und noch ein Theil.</p>"
    for more, total in (("", 3), ("<p><foreign>Theyl</foreign></p>", 2)):
        Path("a.xml").write_text(f"<TEI><text>{old}{more}</text></TEI>", "utf-8")
        cli("index", "a.xml", "-o", "i.db", "--no-lemmas")
        assert cli("search", "--index", "i.db", "Theyl", "--count") == f"{total}\n"


def test_a_word_with_editors_brackets_is_found_whole(found):
    text = "Ein Th[e]il iſt noth[S. 12]wendig."
    assert found(text, "Teil") == found(text, "Theil") == found(text, "Th[e]il") == ["Th[e]il"]
    assert found(text, "ist notwendig") == ["iſt noth[S. 12]wendig"]


def test_members_of_compounds_are_found_on_request(found):
    text = "Die Stadt, die Reichs-Stadt, die Reichsſtadt, die Stadtmauer, zwey Hauptſtaͤdte vnd die Studenten."
    assert "Reichsſtadt" not in found(text, "Stadt")
    assert found(text, "Stadt", compounds=True) == ["Stadt", "Reichs-Stadt", "Reichsſtadt", "Stadtmauer"]
    assert found(text, "Reich", compounds=True) == ["Reichs-Stadt", "Reichsſtadt"]
    assert found(text, "Enten", compounds=True) == []
    assert found(text + " Zwey Staͤdte.", "Stadt", compounds=True, by="lemma")[-2:] == [
        "Hauptſtaͤdte",
        "Staͤdte",
    ]


@pytest.fixture
def synonyms(cli):
    Path("a.txt").write_text("Ein Theil \ue8b7 vnd \uf1ac Theyl, a=b.", "utf-8")
    Path("own.list").write_text("\ue8b7\tund\n\uf1ac\tder\n", "utf-8")
    cli("index", "a.txt", "-o", "i.db", "--no-lemmas", "--exceptions", "own.list")
    cli("expand", "--index", "i.db", "--to", "synonyms", "-o", "synonyms.txt")
    return Path("synonyms.txt")


def test_synonyms_leave_out_what_is_no_word_to_lucene(synonyms):
    assert synonyms.read_text("utf-8") == "teil => teil, theil, theyl\nund => und, vnd\n"


@pytest.mark.skipif(not lucene.is_installed(), reason=lucene.NEEDS)
def test_lucene_loads_the_synonyms(synonyms):
    assert lucene.load(synonyms) == {"StandardTokenizer": 2, "WhitespaceTokenizer": 2}
    synonyms.write_text("und => und, \ue8b7\n", "utf-8")
    with pytest.raises(ValueError, match="completely eliminated"):
        lucene.load(synonyms)
