import gzip
import io
import re
import sys
import zipfile

import docx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from packages import BOLD, WORD, members, packed, paragraph, part, run, shown, word_file

from canon_fst import formats
from canon_fst.errors import CanonWarning
from canon_fst.formats.docx import package
from canon_fst.io.files import InMemory
from canon_fst.jobs.loop import Steps, write_document

BREAK = "<w:r><w:br/></w:r>"
RAISED = '<w:vertAlign w:val="superscript"/>'
THEIRS = 'w:id="7" w:author="editor"'
REFORMATTED = '<w:rPrChange w:id="9" w:author="editor"><w:rPr/></w:rPrChange>'


def field(code, result):
    marks = (f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end"))
    return f"{next(marks)}<w:r><w:instrText>{code}</w:instrText></w:r>{next(marks)}{run(result)}{next(marks)}"


def text_box(content):
    box = f"<x:shape><x:align>center</x:align><w:txbxContent>{content}</w:txbxContent></x:shape>"
    choices = f"<mc:Choice>{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback>"
    return f"<w:r><mc:AlternateContent>{choices}</mc:AlternateContent></w:r>"


@pytest.fixture(scope="module")
def modern(normalizer):
    def convert(content, writer="docx"):
        document = formats.read(InMemory("a.docx", content), None, None)
        pieces = list(write_document(document, writer, Steps(normalizer._pipeline).over(document)))
        return "".join(pieces) if writer == "text" else b"".join(filter(None, pieces))

    return convert


CASES = {
    "formatting": (paragraph("ein ", run("Th", BOLD), "eyl &amp; ", run("bey", BOLD)), "ein Teil & BEI"),
    "bold ending": (paragraph("die Frey", run("heit", BOLD)), "die FreiHEIT"),
    "line break": (paragraph("die Noth-", BREAK, "wendigkeit iſt"), "die Not-⏎wendigkeit ist"),
    "ck": (paragraph("ein Zuk-", BREAK, "ker"), "ein Zu-⏎cker"),
    "names": (paragraph("in Sachſen-", BREAK, "Weimar"), "in Sachsen-⏎Weimar"),
    "lines as paragraphs": (paragraph("die Frey⸗") + paragraph("„heit iſt"), "die Frei⸗¶„heit ist"),
    "join": (paragraph("es iſt ge ", run("ſchehen", BOLD)), "es ist geSCHEHEN"),
    "join over lines": (paragraph("es iſt ge", BREAK, "ſchehen"), "es ist ge-⏎schehen"),
    "soft hyphen": (paragraph("die Frey", "<w:r><w:softHyphen/></w:r>", "heit"), "die Frei·heit"),
    "fixed hyphen": (paragraph("in Sachſen", "<w:r><w:noBreakHyphen/></w:r>", "Weimar"), "in Sachsen‑Weimar"),
    "tab": ("<w:p><w:r><w:t>bey</w:t><w:tab/><w:t>der Thür</w:t><w:br/></w:r></w:p>", "bei⇥der Tür⏎"),
    "brackets": (paragraph("er vn[d] die Frey[13]heit"), "er un[d] die Frei[13]heit"),
    "note mark": (paragraph("die Thür", run("12", RAISED), " iſt"), "die Tür12 ist"),
    "raised letter": (paragraph("bey dem Theil", run("a", RAISED)), "bei dem Theila"),
    "cells": (
        f"<w:tbl><w:tr><w:tc>{paragraph('Thür-')}</w:tc><w:tc>{paragraph('bey')}</w:tc></w:tr></w:tbl>",
        "Tür-¶bei",
    ),
    "drop capital": (
        paragraph('<w:pPr><w:framePr w:dropCap="drop"/></w:pPr>', "T") + paragraph("heil der Thür"),
        "T¶eil der Tür",
    ),
    "their changes": (
        paragraph(
            "die Fre",
            '<w:del w:id="8" w:author="editor"><w:r><w:delText>ud</w:delText></w:r></w:del>',
            f"<w:ins {THEIRS}>{run('yheit iſt bey', REFORMATTED)}</w:ins>",
        ),
        "die Freiheit ist bei",
    ),
    "link": (paragraph("bey der ", field('HYPERLINK "Thür"', "Thür")), "bei der Tür"),
    "citation": (paragraph("bey ", field("ADDIN Thür", "Thür 1990"), " iſt"), "bei Thür 1990 ist"),
    "simple field": (paragraph(f'<w:fldSimple w:instr="TITLE">{run("Thür")}</w:fldSimple>'), "Thür"),
    "text box": (paragraph("die Frey", text_box(paragraph("Thür")), "heit"), "die FreiTür¶Tür¶heit"),
    "formula": (paragraph("bey ", "<m:oMath><m:r><m:t>ſey</m:t></m:r></m:oMath>"), "bei "),
    "latin": (paragraph("er iſt ", run("in vrbe", '<w:lang w:val="la-Latn"/>')), "er ist in vrbe"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("writer", ["docx", "docx-tracked"])
@pytest.mark.parametrize("name", CASES)
def test_written_back(modern, name, writer):
    body, expected = CASES[name]
    output = modern(original := word_file(body), writer)
    assert shown(output) == expected
    assert docx.Document(io.BytesIO(output)).element.body is not None
    if writer == "docx-tracked":
        assert shown(output, rejects="canon-fst") == shown(original)
        ids = re.findall(r'w:id="(\d+)"', part(output))
        assert len(ids) == len(set(ids))
    else:
        assert re.findall(r"<([\w:]+)", part(output)) == re.findall(r"<([\w:]+)", part(original))


PIECES = [
    *[
        "Thür",
        "ſey",
        "bey",
        "zu",
        "ſammen",
        "ge",
        "Frey",
        "heit",
        "vn[d]",
        "-",
        "⸗",
        "„",
        "&amp;",
        "haſtu",
        "1",
        "k",
    ],
    " ",
    " ",
    " ",
]
MARKUP = [
    BREAK,
    "<w:r><w:tab/></w:r>",
    "<w:r><w:softHyphen/></w:r>",
    "<w:r><w:noBreakHyphen/></w:r>",
    "</w:p><w:p>",
]


@settings(max_examples=100)
@given(st.lists(st.sampled_from([*map(run, PIECES), *MARKUP]), max_size=12))
def test_the_file_has_the_letters_of_the_reading_text(modern, contents):
    original = word_file(f"<w:p>{''.join(contents)}</w:p>")
    outright, tracked = modern(original), modern(original, "docx-tracked")
    assert list(filter(str.isalnum, shown(outright))) == list(filter(str.isalnum, modern(original, "text")))
    assert shown(tracked) == shown(outright)
    assert shown(tracked, rejects="canon-fst") == shown(original)


def test_notes_and_headers_follow_the_body_and_comments_stay(modern):
    original = word_file(
        paragraph("Die Thür", text_box(paragraph("Ein Theil")), " iſt zu."),
        header=paragraph("Der erſte Theil"),
        footnotes="".join(f"<w:footnote>{paragraph(text)}</w:footnote>" for text in ("bey uns", "ſo")),
        endnotes=f"<w:endnote>{paragraph('Er gieng.')}</w:endnote>",
        comments=f"<w:comment>{paragraph('Thür?')}</w:comment>",
    )
    texts = ["Die Tür ist zu.", "Ein Teil", "bei uns", "so", "Er ging.", "Der erste Teil\n"]
    assert modern(original, "text").split("\n\n") == texts
    output = modern(original)
    assert [shown(output, name) for name in ("footnotes", "endnotes", "header")] == [
        "bei uns¶so",
        "Er ging.",
        "Der erste Teil",
    ]
    assert part(output, "comments") == part(original, "comments")


def test_a_long_document_from_another_program(modern):
    document = docx.Document()
    for number in range(900):
        document.add_paragraph(f"{number}. Er gieng bey der ").add_run("Thür").italic = True
    document.sections[0].footer.paragraphs[0].text = "Erſter Theil"
    document.save(original := io.BytesIO())
    written = docx.Document(output := io.BytesIO(modern(original.getvalue())))
    assert [[(each.text, each.italic) for each in line.runs] for line in written.paragraphs] == [
        [(f"{number}. Er ging bei der ", None), ("Tür", True)] for number in range(900)
    ]
    assert written.sections[0].footer.paragraphs[0].text == "Erster Teil"
    before, after = zipfile.ZipFile(original), zipfile.ZipFile(output)
    assert before.namelist() == after.namelist()
    changed = [name for name in before.namelist() if before.read(name) != after.read(name)]
    assert changed == ["word/document.xml", "word/footer1.xml"]


def test_other_prefixes_and_encodings(modern):
    text = f'<?xml version="1.0" encoding="UTF-16"?><document xmlns="{WORD}"><body><p><r><t>Thür</t></r></p>'
    files = members("") | {"word/document.xml": f"{text}</body></document>".encode("utf-16")}
    output = modern(gzip.compress(packed(files)), "docx-tracked")
    assert (shown(output), shown(output, rejects="canon-fst")) == ("Tür", "Thür")


def test_text_that_is_not_read_is_reported(modern):
    with pytest.warns(CanonWarning, match="a.docx/word/document.xml:1: 'Schaubild' stands where"):
        modern(word_file(paragraph("ſo", "<w:r><x:t>Schaubild</x:t></w:r>")))
    with pytest.warns(CanonWarning, match="holds another document"):
        modern(word_file("<w:altChunk/>"))


def test_folders(cli, tmp_path):
    (folder := tmp_path / "letters").mkdir()
    (folder / "a.docx").write_bytes(word_file(paragraph("bey der Thür")))
    (folder / "~$a.docx").write_bytes(b"\x06editor")
    cli("normalize", "letters", "-o", "modern", "--to", "docx-tracked", "--jobs", 2)
    assert shown((tmp_path / "modern/a.docx").read_bytes()) == "bei der Tür"


def test_a_terminal_gets_no_archive(cli, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "pass -o" in cli("normalize", stdin=word_file(paragraph("ſo")), status=1)


GOOD = members(paragraph("ſo"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (packed(GOOD)[:-30], "input: no Word file, or a damaged one"),
        (packed(GOOD, zipfile.ZIP_STORED).replace(b"w:body", b"w:bodx"), "damaged one (Bad CRC"),
        (packed(GOOD, zipfile.ZIP_BZIP2), "not packed as Word does it"),
        (packed({"content.xml": "<a/>"}), "input: a ZIP archive, but no Word file"),
        (packed(GOOD | {"word/document.xml": "<workbook/>"}), "no Word file"),
        (packed(GOOD | {"word/Document.xml": "<a/>"}), "twice"),
        (packed({"_rels/.rels": GOOD["_rels/.rels"]}), "'word/document.xml', which it lacks"),
        (word_file("<w:p>"), "input/word/document.xml:1: malformed XML"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", "old .doc file or has a password"),
        (b"{\\rtf1 Theil}", "is RTF"),
    ],
    ids=range(10),
)
def test_bad_files(command, content, message):
    assert message in command.error(content)


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MOST_BYTES", 50_000, "bytes when unpacked"),
        ("MOST_XML_BYTES", 50_000, "bytes of text and formatting"),
        ("MOST_MEMBERS", 3, "files in the archive"),
    ],
)
def test_limits(command, monkeypatch, limit, value, message):
    monkeypatch.setattr(package, limit, value)
    assert f"more than {value:,} {message}" in command.error(word_file(" " * 100_000))


def test_only_word_files_become_word_files(command):
    assert "needs docx input" in command.error("Text", "--to", "docx")
