import json
import os
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from canon_fst import CanonError, Normalizer
from canon_fst.cli import main
from canon_fst.search import Index, Usage

OLD = """Ein Theyl der Gaͤſte gieng bey der Thuͤr hinaus / vnd zum Theil heim.\r
\fWas haſtu gethan? Sie kamen wider zu ſammen / vnd ſuchten die Wiſſen-\r
ſchaft in Sachſen-Weimar.\r
"""
NEWER = """<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc>
<publicationStmt><date>2020</date></publicationStmt><sourceDesc><bibl><date>1801</date></bibl></sourceDesc>
</fileDesc></teiHeader><text><body><pb n="7"/><p>Er geht zum <hi>T</hi>heil wider Willen.</p>
<pb n="8"/><p>Die Theile des Schloßes &amp; das Schloß ſind alt.</p></body></text></TEI>"""


def index_folder(folder):
    return main(["index", str(folder), "-o", f"{folder}/books.db", "--exceptions", f"{folder}/pinned.list"])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("books")
    (folder / "z_1650.txt").write_bytes(OLD.encode("utf-16"))
    (folder / "a.xml").write_text(NEWER, "utf-8")
    (folder / "list.tsv").write_text("der\tART\nTheil\tNN\n\nvnd\tKON\n", "utf-8")
    (folder / "pinned.list").write_text("theil\tteil\n", "utf-8")
    assert index_folder(folder) == 0
    return folder


@pytest.fixture(scope="module")
def index(folder):
    with Index(folder / "books.db") as index:
        yield index


def matches(index, query, **options):
    return [line.match for line in index.search(query, **options).lines]


def test_lines_come_by_year_with_page_and_exact_offsets(index, folder):
    lines = index.search("teil", context=2).lines
    assert [(line.file, line.year, line.page) for line in lines] == [
        (str(folder / "z_1650.txt"), 1650, "1"),
        (str(folder / "z_1650.txt"), 1650, "1"),
        (str(folder / "a.xml"), 1801, "7"),
        (str(folder / "list.tsv"), None, None),
    ]
    assert [OLD[line.start : line.end] for line in lines[:2]] == ["Theyl", "Theil"]
    assert NEWER[lines[2].start : lines[2].end] == "T</hi>heil"
    assert (lines[0].left, lines[0].right, lines[0].modern) == ("Ein ", " der Gaͤſte", "Teil")
    assert (lines[3].left, lines[3].match, lines[3].right) == ("der ", "Theil", " vnd")


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("bei der Tür", ["bey der Thuͤr"]),
        ("bei der Tu\u0308r", ["bey der Thuͤr"]),
        ("hinaus, und", ["hinaus / vnd"]),
        ("du getan", ["haſtu gethan"]),
        ("zusammen und", ["zu ſammen / vnd"]),
        ("Wissenschaft", ["Wiſſenſchaft"]),
        ("Weimar", ["Sachſen-Weimar"]),
        ("Tür der", []),
        ("Thür", ["Thuͤr"]),
        ("Schloß", ["Schloß"]),
    ],
)
def test_words_and_phrases(index, query, expected):
    assert matches(index, query) == expected


def test_a_broken_word_has_the_offsets_of_both_halves(index):
    (line,) = index.search("Wissenschaft").lines
    assert (OLD[line.start : line.end], line.page) == ("Wiſſen-\r\nſchaft", "2")


def test_relations(index):
    assert matches(index, "gehen", by="lemma") == matches(index, "ging", by="lemma") == ["gieng", "geht"]
    assert "Theile" in matches(index, "Teil", by="lemma")
    assert matches(index, "Tail", by="sound")[:2] == ["Theyl", "Theil"]
    assert len(matches(index, "wider", by="modern")) + len(matches(index, "wieder", by="modern")) == 2
    assert matches(index, "wider") == matches(index, "wider", by="printed") == ["wider", "wider"]
    assert (matches(index, "theyl", by="printed"), matches(index, "Teil", by="printed")) == (["Theyl"], [])
    assert len(matches(index, "wieder", by="rewrite")) == 2
    with pytest.raises(CanonError, match="unknown relation 'rhyme'"):
        index.search("Teil", by="rhyme")


def test_expansion_counts_whole_spellings(index):
    assert [(each.text, each.count) for each in index.expand("Teil")] == [("Theil", 3), ("Theyl", 1)]
    assert [each.text for each in index.expand("hast du")] == ["haſtu"]
    assert index.expand("du") == index.expand("Weimar") == index.expand("du getan") == []


def test_timeline(index):
    assert index.timeline("Teil") == [
        Usage(1650, "theil", 1),
        Usage(1650, "theyl", 1),
        Usage(1801, "theil", 1),
    ]
    assert index.timeline("Einhorn im Wald") == []


def test_wildcards(index, cli):
    assert matches(index, "Teil*") == ["Theyl", "Theil", "Theil", "Theile", "Theil"]
    assert matches(index, "*schaft") == matches(index, "wiſſ*ft") == ["Wiſſenſchaft"]
    assert matches(index, "bei d* T*r") == ["bey der Thuͤr"]
    assert matches(index, "haſt* getan") == ["haſtu gethan"]
    assert matches(index, "zu*men", by="printed") == []
    assert "only be expanded with an index" in cli("expand", "Teil*", status=1)


def test_too_wide_a_wildcard_is_refused(index, monkeypatch):
    monkeypatch.setattr("canon_fst.search.query._MOST_SPELLINGS", 3)
    with pytest.raises(CanonError, match="fits over 3 spellings; add some letters"):
        index.search("*e*")


def test_filters(index, folder, cli):
    def years(**options):
        return [line.year for line in index.search("Teil", **options).lines]

    assert (years(since=1651), years(until=1650), years(since=1700, until=1800)) == ([1801], [1650] * 2, [])
    assert years(files="a.xml") == years(files=folder / "a.xml") == years(files="*.xml") == [1801]
    assert years(files=["list.tsv", "z_*"], until=1900) == [1650] * 2
    assert years(files=folder) == years()
    assert [each.text for each in index.expand("Teil", since=1700)] == ["Theil"]
    assert index.timeline("Teil", since=1700) == [Usage(1801, "theil", 1)]
    for options in ({"files": "xml"}, {"files": folder.name}, {"since": 1800, "until": 1700}):
        with pytest.raises(CanonError, match=r"no file that fits|is after the last"):
            years(**options)
    options = "--since", 1600, "--file", os.path.relpath(folder / "a.xml"), "--count"
    assert cli("search", "--index", folder / "books.db", "Teil", *options) == "1\n"


def test_without_a_match_the_nearest_queries_are_offered(index, folder, capsys):
    assert index.nearest("Wissenschafl") == [("Wissenschaft", 1)]
    assert index.nearest("Teik")[0] == ("Teil", 4)
    assert index.nearest("Teik", since=1800)[0] == ("Teil", 1)
    assert index.nearest("bei der Tüt") == [("bei der Tür", 1)]
    assert index.nearest("Nashorn") == index.nearest("Tür der") == []
    assert main(["search", "--index", str(folder / "books.db"), "Wissenschafl"]) == 0
    assert capsys.readouterr() == ("", "no matches; nearest: Wissenschaft (1)\n")


def test_files_may_be_searched_in_batches_of_any_size(index, monkeypatch):
    queries = "Teil", "zum Teil", "haſtu gethan", "T* d*"
    expected = list(map(index.search, queries))
    monkeypatch.setattr("canon_fst.search.matching._PLACES_AT_ONCE", 1)
    assert list(map(index.search, queries)) == expected
    assert all(found.total for found in expected)


def test_paging(index):
    assert index.search("Teil", limit=2, offset=1).lines == index.search("Teil").lines[1:3]
    beyond = index.search("Teil", offset=10**30)
    assert (beyond.total, beyond.lines) == (4, ())


@pytest.mark.parametrize("query", ["* Teil", "Teil?", "[Teil]", '"Teil"', "Teil'); --", "%Teil_", "^Teil\0"])
def test_signs_in_a_query_are_no_syntax(index, query):
    assert index.search(query).total == 4
    assert index.search("Teil OR Tür").total == index.search("Te%").total == 0


@settings(max_examples=60)
@given(query=st.text(st.characters() | st.sampled_from("ſ\u0364 aeT*[\ud800"), max_size=12))
def test_any_query_gets_an_answer_or_a_message(index, query):
    try:
        assert index.search(query, by=["canonical", "sound", "rewrite", "lemma"]).total >= 0
    except CanonError as error:
        assert "no word" in str(error)
    else:
        assert all(total for _, total in index.nearest(query))


def test_an_index_moves_with_its_files(folder, tmp_path, capsys):
    moved = shutil.copytree(folder, tmp_path / "with ?# signs")
    assert index_folder(moved) == 0
    assert "0 indexed, 3 unchanged" in capsys.readouterr().err
    with Index(moved / "books.db") as index:
        assert index.search("Tür").lines[0].file == str(moved / "z_1650.txt")


def test_every_token_of_a_long_text_is_found_where_normalize_puts_it(cli, tmp_path):
    text = "".join(f"Nr {number}: was haſtu bey der Thuͤr ge-\nthan / vnd wo?\n" for number in range(1200))
    (tmp_path / "long.txt").write_text(text, "utf-8")
    cli("index", "long.txt", "-o", "long.db", "--no-lemmas")
    places = [(token.start, token.end) for token in Normalizer().tokens(text) if token.modern == "getan"]
    with Index(tmp_path / "long.db") as index:
        lines = index.search("getan", limit=None, context=2).lines
        assert index.search("wo Nr").total == index.search("hast du bei").total - 1 == 1199
    counts = [cli("search", "--index", "long.db", "getan", *more).count("\n") for more in ([], ["--all"])]
    assert (len(places), counts) == (1200, [50, 1200])
    assert [(line.start, line.end) for line in lines] == places
    assert {(line.left, line.match, line.right) for line in lines[:-1]} == {
        ("der Thuͤr ", "gethan", " / vnd wo")
    }


def test_commands(cli, folder):
    option = "--index", folder / "books.db"
    assert cli("search", *option, "Teil", "--count") == "4\n"
    assert cli("search", *option, "die", "Teile", "--context", 1).endswith(
        f"a.xml p. 8 {NEWER.index('Die')}-{NEWER.index(' des')}  Willen. [Die Theile] des\n"
    )
    assert json.loads(cli("search", *option, "--lemma", "Gast", "--to", "jsonl"))["match"] == "Gaͤſte"
    assert cli("search", *option, "Tür", "--to", "tsv").split("\t")[1:3] == ["1", "1650"]
    assert cli("expand", *option, "Teil", "--min-count", 2) == "Theil\tTeil\t3\n"
    rules = cli("expand", *option, "--to", "synonyms").splitlines()
    assert {"teil => teil, theil, theyl", "zusammen => zusammen, zu ſammen"} <= set(rules)
    assert not any(rule.startswith("der ") for rule in rules)
    assert cli("expand", *option, "Teil,", "--to", "synonyms").startswith("teil\\, => ")
    assert "replace an input" in cli("expand", *option, "-o", folder / "books.db", status=1)


def test_spellings_are_generated_without_an_index(cli):
    def generated(*arguments):
        return [line.split("\t")[0] for line in cli("expand", *arguments).splitlines()]

    assert generated("Teil", "--limit", 2) == ["Teil", "Theil"]
    assert {"Theyl", "Thür", "Thuͤr", "ſeyn", "itzo", "vnd"} <= set(
        generated("Teil", "Tür", "sein", "jetzt", "und")
    )
    assert "Rad" not in generated("Rat", "--limit", 50)
    assert "Theil" in generated("Teil", "--by", "sound")
    assert "only be expanded with an index" in cli("expand", "--lemma", "Teil", status=1)
    assert "name the words" in cli("expand", status=1)
