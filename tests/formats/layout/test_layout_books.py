import re
from pathlib import Path

import pytest
import sheets
from sheets import alto, alto_block, elements, line, page, region, string

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.io.files import InMemory
from canon_fst.normalize.pipeline import Pipeline

FIRST = page(
    region(line("Er lobte die", has_words=True), line("große Frey-", has_words=True)),
    region(line("heit"), attributes='type="catch-word"'),
)
SECOND = page(
    region(line("12"), attributes='type="page-number"'), region(line("heit der Stadt.", has_words=True))
)
WHOLE = "Er lobte die\ngroße Freiheit\nder Stadt.\n\nheit\n\n12\n"


def group(name, *addresses, kind="application/vnd.prima.page+xml"):
    files = (
        f'<file ID="{name}{at}" MIMETYPE="{kind}"><FLocat x:href="{address}"/></file>'
        for at, address in enumerate(addresses)
    )
    return f'<fileGrp USE="{name}">{"".join(files)}</fileGrp>'


def mets(*groups, divisions="", record=""):
    return (
        '<mets xmlns="http://www.loc.gov/METS/" xmlns:x="http://www.w3.org/1999/xlink">'
        f"<dmdSec><mdWrap><xmlData><mods>{record}</mods></xmlData></mdWrap></dmdSec>"
        f"<fileSec>{''.join(groups)}</fileSec>"
        f'<structMap TYPE="PHYSICAL"><div>{divisions}</div></structMap></mets>'
    )


def save(**files):
    for name, content in files.items():
        path = Path("book", *name.split("_")).with_suffix(".xml")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content, "utf-8")


@pytest.fixture
def workspace(cli):
    divisions = (
        '<div ORDER="10" ORDERLABEL="12"><fptr><area FILEID="OCR0"/></fptr></div>'
        '<div ORDER="9"><fptr FILEID="IMG0"/><fptr FILEID="OCR1"/></div>'
    )
    groups = group("IMG", "a.png", kind="image/png"), group("OCR", "page/10.xml", "page/9.xml")
    save(page_9=FIRST, page_10=SECOND, mets=mets(*groups, divisions=divisions), metadata="<trpDocMetadata/>")


@pytest.mark.parametrize(
    "arguments",
    ["book/mets.xml", "--book book", "--book book/page", "--book book/page/9.xml book/page/10.xml --jobs 2"],
)
def test_a_book_is_one_text(cli, workspace, arguments):
    assert cli("normalize", *arguments.split()) == WHOLE


def test_a_folder_is_otherwise_read_page_by_page_without_its_records(cli, workspace):
    cli("normalize", "book", "-o", "out", "--method", "id")
    assert sorted(path.name for path in Path("out").glob("[!.]*/*")) == ["10.xml", "9.xml"]


def test_each_page_is_written_back(cli, workspace):
    assert cli("normalize", "book/mets.xml", "-o", "out") == ""
    words = [
        [each.text or "" for each in word.iterfind(".//{*}Unicode")]
        for name in ("9", "10")
        for word in elements(Path(f"out/page/{name}.xml").read_text("utf-8"), "Word")
    ]
    assert words[4:7] == [["Frey-", "Freiheit"], ["heit", ""], ["der", "der"]]


def test_pages_get_their_own_words_across_many_passages(cli):
    texts = [[f"ſo{number}x{at} " * 40 + "ja." for at in range(20)] for number in range(12)]
    save(**{f"p{number}": page(region(*map(line, lines))) for number, lines in enumerate(texts)})
    cli("normalize", "--book", "book", "-o", "out/", "--method", "xlit")
    for number, lines in enumerate(texts):
        found = elements(Path(f"out/p{number}.xml").read_text("utf-8"), "TextEquiv[@comments]/{*}Unicode")
        assert [each.text for each in found] == [text.replace("ſ", "s") for text in lines]


def test_tei_has_the_page_breaks(cli, workspace):
    output = cli("normalize", "book/mets.xml", "--to", "tei")
    assert '<pb n="[1]"/><w norm="Er">' in output
    assert '<w norm="Freiheit">Frey-<lb/>\n<pb n="12"/>heit</w>' in output


def test_a_misreading_is_corrected_across_pages(cli):
    save(a=page(region(line("Es ift kein Theil der Wiffen-"))), b=page(region(line("fchaft, ſo ift es."))))
    cli("ocr", "correct", "--book", "book", "-o", "out")
    texts = [sheets.text_of(Path(f"out/{name}.xml").read_text("utf-8")).replace("ſ", "s") for name in "ab"]
    assert texts == ["Es ist kein Theil der Wissen-", "schaft, so ist es."]
    assert "Wissenschaft," in cli("normalize", "--book", "book", "--ocr")


@pytest.mark.parametrize(
    ("pages", "text"),
    [
        ([["aa", "er kam,"], "und", ["und ging", "bb"]], "aa\ner kam,\nund ging\nbb\n\nund"),
        ([["aa", "er kam."], "B", ["und ging", "bb"]], "aa\ner kam.\n\nB\n\nund ging\nbb"),
    ],
)
def test_a_sentence_runs_on_but_a_signature_is_no_drop_capital(cli, pages, text):
    save(a=alto(alto_block(*pages[0]), alto_block(pages[1])), b=alto(alto_block(*pages[2])))
    assert cli("normalize", "--book", "book", "--method", "id") == text + "\n"


def test_the_halves_of_alto_give_their_word_once(cli):
    halves = (
        string(text, f'SUBS_TYPE="HypPart{at}" SUBS_CONTENT="Verlag"')
        for at, text in ((1, "Ver"), (2, "lag"))
    )
    save(**{name: alto(alto_block(half)) for name, half in zip("ab", halves, strict=True)})
    assert cli("normalize", "--book", "book", "--method", "id").split() == ["Verlag"]


def test_all_passages_have_the_year_of_the_print_and_one_period(cli, monkeypatch):
    record = (
        '<originInfo eventType="digitization"><dateIssued>1901</dateIssued></originInfo>'
        "<relatedItem><originInfo><dateIssued>1650</dateIssued></originInfo></relatedItem>"
        "<originInfo><dateIssued>[ca. 1702]</dateIssued></originInfo>"
    )
    texts = "Er gieng auff den Marckt vnd kam nit wider.", "Er ging auf den Markt und kam nicht wieder."
    old, new = (page(region(*[line(text)] * 700)) for text in texts)
    save(a=old, b=new, mets=mets(group("OCR", "a.xml", "b.xml"), record=record))
    seen, run = [], Pipeline.run
    monkeypatch.setattr(Pipeline, "run", lambda *arguments: seen.append(run(*arguments)) or seen[-1])
    cli("normalize", "book/mets.xml")
    assert len(seen) > 2 and {each.passage.year for each in seen} == {1702}
    assert len({each.profile for each in seen}) == 1


def test_one_of_several_groups_must_be_named(cli):
    save(a=FIRST, b=SECOND, mets=mets(group("GT", "a.xml"), group("OCR", "b.xml")))
    assert "--file-group with one of GT, OCR" in cli("normalize", "book/mets.xml", status=1)
    assert "Stadt" in cli("normalize", "book/mets.xml", "--file-group", "OCR")


@pytest.mark.parametrize(
    "address", ["https://example.org/x/text/a.xml", "file:///srv/1/text/a.xml", "text/%61.xml"]
)
def test_a_local_copy_stands_for_an_address(cli, address):
    save(text_a=SECOND, mets=mets(group("FULLTEXT", address), group("OTHER", "b.xml")))
    assert "Stadt" in cli("normalize", "book/mets.xml")


@pytest.mark.parametrize(
    "address", ["../outside.xml", "{folder}/outside.xml", "https://example.org/a.xml", ""]
)
def test_nothing_outside_the_folder_is_read(cli, tmp_path, address):
    (tmp_path / "outside.xml").write_text(FIRST, "utf-8")
    save(mets=mets(group("OCR", address.format(folder=tmp_path))))
    assert re.search(
        "mets.xml:1: the page .* nothing is fetched", cli("normalize", "book/mets.xml", status=1)
    )


def test_an_upload_cannot_name_local_files(workspace):
    with pytest.raises(CanonError, match="only as a local file"):
        formats.read(InMemory("book/mets.xml", Path("book/mets.xml").read_bytes()), None, None)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("book/mets.xml -o book", "would replace"),
        ("book/mets.xml -o book/page/9.xml", "would replace"),
        ("book/mets.xml --to page", "pass -o with a folder"),
        ("book/mets.xml --to tei -o out/", "only page and alto"),
        ("book/mets.xml --to alto -o out", "needs alto input"),
        ("--book book/page/9.xml book/mets.xml", "is mets, but the pages"),
        ("--book", "local files"),
        ("book/page/9.xml --file-group OCR", "for one METS file"),
    ],
)
def test_a_wrong_request_changes_nothing(cli, workspace, arguments, message):
    assert message in cli("normalize", *arguments.split(), "--method", "id", status=1)
    assert Path("book/page/9.xml").read_text("utf-8") == FIRST and not Path("out").exists()
