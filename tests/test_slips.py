"""What a newcomer gets wrong must cost no work, and must be named."""

from pathlib import Path

import pytest

from canon_fst import CanonWarning
from canon_fst.cli import main
from canon_fst.training.sources import read_pairs_of

BOOK = '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><p>Die <own>Thür</own></p></body></text></TEI>'


@pytest.fixture
def warnings_of(cli, capsys):
    Path("book.xml").write_text(BOOK, "utf-8")

    def run(*arguments):
        assert main(["normalize", "book.xml", *arguments]) == 0
        return capsys.readouterr().err

    return run


@pytest.mark.parametrize("command", ["review", "normalize"])
def test_an_exception_list_is_not_written_over(cli, command):
    Path("list.tsv").write_text("Tham\tDamm\n")
    message = cli(command, "--exceptions", "list.tsv", "-o", "list.tsv", stdin="der Tham", status=1)
    assert "would replace an input" in message and Path("list.tsv").read_text() == "Tham\tDamm\n"


def test_an_ending_that_promises_another_format(warnings_of):
    assert "out.docx: is written as tei" in warnings_of("-o", "out.docx")
    assert warnings_of("-o", "out.xml") == warnings_of("-o", "out.txt", "--to", "tsv") == ""


def test_a_mistyped_element(warnings_of):
    assert "has no element <heed>" in warnings_of("--skip", "heed")
    assert warnings_of("--skip", "head", "--skip", "own") == ""


def test_an_output_without_its_option(cli):
    Path("book.xml").write_text(BOOK, "utf-8")
    assert "out.xml: no such file; to write to it" in cli("normalize", "book.xml", "out.xml", status=1)


@pytest.mark.parametrize("command", [["normalize"], ["ocr", "correct"]])
def test_a_scan(cli, command):
    assert "is a picture" in cli(*command, stdin=b"\x89PNG\r\n\x1a\n", status=1)


def test_running_text_for_pairs(tmp_path):
    (path := tmp_path / "old.txt").write_text(
        "Da kam ein Mann ins Dorff\nvnd bat vmb ein Stück Brodt\n", "utf-8"
    )
    with pytest.warns(CanonWarning, match="looks like running text; see --modern"):
        read_pairs_of(path, None)
