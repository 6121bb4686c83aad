import gzip
import unicodedata

import pytest

from canon_fst.errors import CanonError
from canon_fst.io.files import read_text, split_lines, write_atomically
from canon_fst.io.tables import read_table

TEXT = "„Die Thür“ war groß.\nÜber allem.\n"


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "windows-1252"]
)
def test_encodings_are_recognized(command, encoding, pack):
    assert command(pack(TEXT.encode(encoding))) == TEXT


def test_latin_1_and_nfd(command):
    assert command("Thür".encode("latin-1")) == command(unicodedata.normalize("NFD", "Thür")) == "Thür"


@pytest.mark.parametrize("encoding", ["mac-roman", "cp850"])
def test_other_code_pages_need_the_flag(command, encoding):
    content = "Die\nThür war groß.".encode(encoding)
    message = command.error(content)
    assert "input:2:" in message and "--encoding" in message
    assert command(content, "--encoding", encoding) == "Die\nThür war groß."


def test_the_flag_does_not_garble_utf_8(command):
    assert "".join(read_text(command.file(TEXT), "latin-1")) == TEXT


@pytest.mark.parametrize(
    ("content", "cause"),
    [(gzip.compress(b"abc" * 99, mtime=0)[:-9], "damaged gzip"), (b"\x7fELF\0\0", "not a text file")],
)
def test_files_that_are_not_text(command, content, cause):
    assert cause in command.error(content)


def test_line_ends_across_chunks():
    assert list(split_lines(["a\r", "\nb", "c\r", "d", "\n", "e"])) == ["a\r\n", "bc\r", "d\n", "e"]


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (path := tmp_path / "old").write_text("old")
    with pytest.raises(KeyError), write_atomically(path) as stream:
        stream.write(b"new")
        raise KeyError
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def table(command, content):
    return [
        tuple(row.cells.values()) for row in read_table(command.file(content), ["old", "new"], ["comment"])
    ]


@pytest.mark.parametrize(
    "content",
    [
        "itzt\tjetzt\nThür\tTür\ta; b, c\n",
        "# note; more\rold\tnew\r itzt \t jetzt\t\t\r\t\t\rThür\tTür\ta; b, c",
        'Meine Liste;;\r\n;;\r\nAlt;Neu;Kommentar\r\nitzt;jetzt;\r\n;;\r\nThür; Tür ;"a; b, c"\r\n',
        'sep=,\n"# note, more",,\nitzt,jetzt,\nThür,Tür,"a; b, c"\n',
        '"itzt"\t"jetzt"\t""\n"Thür"\t"Tür"\t"a; b, c"\n',
        "new\tcomment\told\njetzt\t\titzt\nTür\ta; b, c\tThür\n",
        unicodedata.normalize("NFD", "itzt\tjetzt\nThür\tTür\ta; b, c\n").encode("utf-16"),
    ],
)
def test_tables_as_people_save_them(command, content):
    assert table(command, content) == [("itzt", "jetzt", ""), ("Thür", "Tür", "a; b, c")]


def test_signs_in_tab_separated_cells_stay(command):
    assert table(command, '"\t;\n,\t"\n') == [('"', ";", ""), (",", '"', "")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("itzt jetzt\nbey\tbei\n", "input:1: expected .* begin it with #"),
        ("bey\tbei\nitzt\n", "input:2: expected"),
        ("\tjetzt\n", "input:1: the column 'old' is empty"),
    ],
)
def test_faulty_rows_are_never_dropped(command, content, message):
    with pytest.raises(CanonError, match=message):
        table(command, content)
