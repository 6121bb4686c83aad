import pytest

from canon_fst import CanonWarning
from canon_fst.cli import main
from canon_fst.formats.flow import PARAGRAPH, Flow
from canon_fst.formats.ledger import METADATA, account
from canon_fst.formats.source import Source
from canon_fst.formats.xml.tree import parse_xml

FILE = """<?xml version="1.0"?><!DOCTYPE r [<!ENTITY e "ab">]>
<r><head>Kopf</head><a>Eins &amp; zwei</a>
<b>Dr&e;ei</b><c says="Vier"/></r>"""


def reading(*names):
    tree, flow = parse_xml(Source("file", FILE)), Flow()
    parts = {element.name: element for element in tree.root("", "r").elements()}
    flow.skip(parts["head"], METADATA)
    for text in (text for name in names for text in parts[name].texts()):
        flow.add_raw(tree, (text.start, text.end))
    return tree, flow, parts


def test_letters_that_are_neither_read_nor_skipped_are_reported():
    tree, flow, _ = reading("a")
    with pytest.warns(CanonWarning, match=r"file:3: 'Drabei' .* not read \(10 such"):
        account(tree, flow, "says")


@pytest.mark.filterwarnings("error")
def test_skipped_letters_are_counted_by_reason():
    tree, flow, parts = reading("a")
    flow.skip(parts["b"], "deleted")
    assert account(tree, flow).skipped == {METADATA: 4, "deleted": 6}


def test_a_file_with_text_that_gives_none_is_reported():
    tree, flow, parts = reading()
    flow.skip(parts["a"], "deleted")
    flow.skip(parts["b"], METADATA)
    with pytest.warns(CanonWarning, match="gives no text.*deleted: 8"):
        account(tree, flow)


def test_the_command_prints_a_warning_and_goes_on(command, capsys):
    cora = '<text><token trans="ſo"/><div><token trans="nie"/></div></text>'
    assert command.text(cora) == "so\n"
    assert "canon-fst: warning: " in capsys.readouterr().err


def test_an_unexpected_error_names_its_file(command, capsys, monkeypatch):
    monkeypatch.setattr("canon_fst.formats.corpus.cora._form", lambda _: 1 / 0)
    files = [command.file("Gut.", "good.txt"), command.file('<text><token trans="a"/></text>', "bad.xml")]
    arguments = ["normalize", *files, "--to", "text", "--method", "id"]
    assert main(arguments) == 1
    assert "bad.xml: failed with ZeroDivisionError" in capsys.readouterr().err
    with pytest.raises(ZeroDivisionError):
        main([*arguments, "--debug"])


LATIN = "Caesar vidit quod theſaurus erat in vrbe et die tertio ad caſtra rediit"
GERMAN = "Er gieng bey Nacht auff den Marckt vnd kam nicht wider nach Hauß"


@pytest.mark.parametrize(
    ("paragraphs", "foreign"),
    [
        ([("Latin", LATIN), ("de-CH", GERMAN), ("", GERMAN)], [LATIN]),
        ([("en", GERMAN), ("en", "Erſtes Capitel")], []),
        ([("la", GERMAN), ("la", LATIN)], [LATIN]),
        ([("en", GERMAN), ("la", "in vrbe")], ["in vrbe"]),
    ],
)
def test_a_declared_language_is_evidence(paragraphs, foreign):
    flow = Flow()
    for flow.language, text in paragraphs:
        flow.gap(PARAGRAPH)
        flow.add(text, (0, 0))
    (passage,) = flow.passages()
    assert [passage.words[index] for index in sorted(passage.protected)] == " ".join(foreign).split()
