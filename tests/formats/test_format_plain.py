import csv
import io
import subprocess
import sys
from pathlib import Path

import pytest

from canon_fst.cli import main
from canon_fst.text.document import Candidate

FORMS = {"haſtu": "hast du", "zu": "zusammen", "ſammen": ""}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("die Wiſſen⸗\nſchaft, die Kunſt", "die Wissenschaft,\ndie Kunst"),
        ("der Ein-\nund Außgang", "der Ein-\nund Ausgang"),
        ("in Sachſen-\nWeimar", "in Sachsen-Weimar"),
        ("ein Stück Zuk-\nker", "ein Stück Zucker"),
    ],
)
def test_hyphens_with_the_full_model(command, text, expected):
    assert command(text, "--method", "hmm") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Was haſtu  zu ſammen?", "Was hast du  zusammen?"),
        ("kamen zu\r\n  ſammen, an", "kamen zusammen,\r\nan"),
        ("zu\nſammen\nan", "zusammen\nan"),
    ],
)
def test_splits_and_joins_in_reading_text(convert, text, expected):
    assert convert(text, "text", FORMS) == expected


def test_splits_and_joins_in_token_input(convert):
    tokens = "haſtu\nzu\nſammen\n.\n"
    assert convert(tokens, "text", FORMS, "tsv") == "hast du zusammen.\n"
    assert convert(tokens, "tsv", FORMS, "tsv").splitlines()[:3] == [
        "haſtu\thast du\trewrite",
        "zu\tzusammen\trewrite",
        "ſammen\t\tjoined",
    ]


@pytest.mark.parametrize(
    "content",
    [
        "ſo\tx\n;\tx\n\nda ſie\tx\n",
        'ſo;x\r\n";";x\r\n;\r\nda ſie;x\r\n',
        "ſo,x\n;,x\n,\nda ſie,x\n",
        '"ſo"\t"x"\n";"\t"x"\n\n"da ſie"\t"x"\n',
    ],
)
def test_tsv_comes_back_line_for_line(command, content):
    lines = command(content, name="tokens.tsv").splitlines()
    assert [line.split("\t")[:2] for line in lines] == [["ſo", "so"], [";", ";"], [""], ["da ſie", "da sie"]]


def test_jsonl_offsets_point_into_the_text(command):
    text = "Die Wiſſen-\r\nſchaft. " * 4000
    tokens = command.tokens(text)
    assert len(tokens) == 12000
    assert all(text[token["start"] : token["end"]] == token["original"] for token in tokens)


def test_csv_cells_stay_text(command):
    cells = ["=1+1", "+x", "-x", "@x", "007", "1.2", "wahr", "'s", "1784", "ſo", "a;=1"]
    output = command("\n".join(cells), "--from", "tsv", "--to", "csv")
    assert output.startswith("\ufefffile,")
    originals = [row["original"] for row in csv.DictReader(io.StringIO(output))]
    assert originals == [*("'" + cell for cell in cells[:8]), "1784", "ſo", "a;'=1"]


def test_html_escapes_text_and_file_names(command):
    page = command('ſo <script>\n"><img>\n', "--from", "tsv", "--to", "html", name="<i>")
    assert not any(tag in page for tag in ("<script", "<img", "<i>"))
    assert "&lt;script&gt;" in page and page.endswith("</html>\n")


def test_html_marks(convert):
    forms = FORMS | {"wider": Candidate("wider", 0.5, "lexicon"), "Xq": Candidate("Xq", 0.0, "unknown")}
    original, modern = convert("Er zu ſammen wider Xq", "html", forms).split("</td><td>")
    assert '<td>Er <mark>zu</mark> <mark>ſammen</mark> <mark class="doubtful">wider</mark>' in original
    assert modern.startswith(
        'Er <mark title="zusammen 100%">zusammen</mark> <mark class="doubtful" title="wider 61%"'
    )
    assert modern.count("doubtful") == 2


@pytest.mark.parametrize("writer", ["text", "tsv", "jsonl", "csv", "html", "tei", "tcf", "conllu", "conllup"])
def test_empty_input(command, writer):
    assert "ſ" not in (output := command("", "--to", writer))
    assert bool(output) == (writer not in ("text", "tsv", "jsonl", "conllu"))


@pytest.mark.parametrize("writer", ["text", "html", "tei"])
def test_jobs_give_the_same_output(command, writer):
    book = (
        "<TEI><text>" + "<p>Er ſtand <hi>bey</hi> dem Thor, <name>Roth</name>.</p>" * 1200 + "</text></TEI>"
    )
    options = "--to", writer, "--method", "hmm"
    assert command(book, *options) == command(book, *options, "--jobs", "2")


def test_several_documents_need_a_folder(command, capsys):
    files = [command.file("<TEI><text>ſo</text></TEI>", name) for name in ("a.xml", "b.xml")]
    assert main(["normalize", *files]) == 1
    assert "folder" in capsys.readouterr().err
    (folder := command.folder / "out").mkdir()
    assert main(["normalize", *files, "-o", str(command.folder)]) == 1
    assert "would replace an input" in capsys.readouterr().err
    assert main(["normalize", *files, "-o", str(folder)]) == 0
    assert ['norm="so"' in (folder / name).read_text("utf-8") for name in ("a.xml", "b.xml")] == [True, True]


def test_impossible_conversions(command):
    assert "needs page input" in command.error("Text", "--to", "page")
    assert "no place for --annotate" in command.error("Text", "--annotate")


def test_annotation(command):
    output = command("Du haſt Häuſer gebaut.", "--to", "tsv", "--annotate")
    assert [line.split("\t")[3:] for line in output.strip().splitlines()] == [
        ["du", "PPER"],
        ["haben", "VAFIN"],
        ["Haus", "NN"],
        ["bauen", "VVPP"],
        [".", "$."],
    ]


def test_annotation_of_a_split(command):
    exceptions = command.file("haſtu\thast du\n", "exceptions")
    token = command.tokens("Was haſtu getan?", "--annotate", "--method", "hmm", "--exceptions", exceptions)[1]
    assert (token["lemma"], token["tag"]) == ("haben du", "VAFIN+PPER")


def test_a_missing_tagger_is_named(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "HanTa", None)
    assert "extra 'annotate'" in command.error("Text", "--to", "tsv", "--annotate")


def test_plain_text_loads_neither_xml_nor_the_tagger(command):
    script = "import sys; from canon_fst.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", script, "normalize", command.file("Thor\n")],
        capture_output=True,
        text=True,
        check=True,
        cwd=Path(__file__).parents[2],
    )
    assert "canon_fst.formats.plain.text" in (modules := set(run.stdout.split()))
    assert not modules & {"pyexpat", "html.parser", "HanTa"}


@pytest.mark.parametrize(
    "text",
    [
        "1\tEr ſtand am Weg.\n2\tEr ſah ins Tal.\n",
        "1\tſo\n2\tſie\n",
        "Fauſt\tWas iſt das hier?\nWagner\tIch weiß es nicht.\n",
        "FAUST.\tJa.\nWAGNER.\tWas ſonſt?\n",
        "ſo\tx\n" * 60 + "Nun folgt der Text.\n" * 9,
    ],
    ids=["verses", "numbered words", "speeches", "short speeches", "table before text"],
)
def test_tabs_alone_make_no_token_list(command, text):
    assert command(text, name="input.txt") == text.replace("ſ", "s")


def test_columns_that_are_not_read_are_reported(cli, command, capsys):
    assert command("ſo\tso\tADV\nhaſtu\thast du\tCase=Nom\n", name="a.txt").startswith("ſo\tso\tverbatim\n")
    assert "a.txt: read as a token list" in capsys.readouterr().err
    command("Vers\tText\n1\tEr ſtand am Weg.\n", name="a.tsv")
    assert "a.tsv:2: has text after the first column" in capsys.readouterr().err
