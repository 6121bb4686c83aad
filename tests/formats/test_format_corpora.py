from xml.etree import ElementTree

import pytest

FORMS = {"haſtu": "hast du", "zu": "zusammen", "ſammen": ""}


def tcf(layers):
    return f'<D-Spin xmlns="urn:data"><TextCorpus xmlns="urn:corpus">{layers}</TextCorpus></D-Spin>'


def layer(output, name):
    entries = ElementTree.fromstring(output).iterfind(f".//{{*}}{name}")
    return [(entry.get("tokenIDs"), entry.text) for entry in entries]


def test_tcf_keeps_its_tokens_sentences_and_corrections(command):
    source = tcf(
        '<tokens><token ID="a">ſo</token><token ID="b">u. ſ. w.</token><token ID="c">iſt</token></tokens>'
        '<sentences><sentence tokenIDs="a"/><sentence tokenIDs="b c"/></sentences>'
        '<orthography><correction tokenIDs="a" operation="replace">SO</correction></orthography>'
    )
    assert command.text(source) == "so\nu. s. w. ist\n"
    assert layer(output := command(source), "correction") == [("a", "SO"), ("b", "u. s. w."), ("c", "ist")]
    assert command(output) == output


@pytest.mark.parametrize("source", ["haſtu zu ſammen", tcf("<text>haſtu zu ſammen</text>")])
def test_tcf_from_text_with_splits_and_joins(convert, source):
    output = convert(source, "tcf", FORMS)
    assert layer(output, "correction") == [("w1", "hast du"), ("w2 w3", "zusammen")]
    assert layer(output, "sentence") == [("w1 w2 w3", None)]


def test_tcf_annotation(command):
    output = command("Die Häuſer", "--to", "tcf", "--annotate")
    assert (layer(output, "lemma")[1], layer(output, "tag")[1]) == (("w2", "Haus"), ("w2", "NN"))


def row(number, form, misc="_", lemma="_"):
    return f"{number}\t{form}\t{lemma}\t_\t_\t_\t_\t_\t_\t{misc}\r\n"


def test_conllu_gains_only_norm(command):
    def document(*misc):
        parts = row("1-2", "ins", misc[0]) + row(1, "in") + row(2, "das") + row("2.1", "leer")
        return f"# text = x\r\n{parts}{row(3, 'Waſ-<lb/>ſer', misc[1])}{row(4, '|', misc[2])}\r\n"

    source = document("_", "SpaceAfter=No", "_")
    assert command.text(source) == "ins Wasser|\n"
    assert (output := command(source)) == document("norm=ins", "SpaceAfter=No|norm=Wasser", r"norm=\p")
    assert command(output) == output


def test_conllu_annotation_fills_only_gaps(command):
    output = command(row(1, "Die", lemma="d") + row(2, "Häuſer"), "--annotate")
    assert [line.split("\t")[2:5] for line in output.splitlines()] == [["d", "_", "ART"], ["Haus", "_", "NN"]]


def test_conllu_plus(command):
    source = "# global.columns = FORM X:TAG\nſo\tA\n"
    assert command(source) == "# global.columns = FORM X:TAG MISC\nſo\tA\tnorm=so\n"
    assert command(source, "--to", "conllu") == row(1, "ſo", "X:TAG=A|norm=so").replace("\r", "")


def test_conllu_from_text_with_splits_and_joins(convert):
    assert convert("haſtu zu ſammen?", "conllu", FORMS) == (
        "# sent_id = 1\n# text = haſtu zu ſammen?\n"
        + row(1, "haſtu", "norm=hast du")
        + row(2, "zu", "norm=zusammen|CorrectSpaceAfter=No")
        + row(3, "ſammen", "SpaceAfter=No|Joined=Yes")
        + row(4, "?", "norm=?")
        + "\n"
    ).replace("\r", "")


@pytest.mark.parametrize(
    ("faulty", "message"),
    [("2\tb\n", "input:2: expected 10 tab-separated columns"), (row("x", "b"), "input:2: the ID 'x'")],
)
def test_faulty_conllu(command, faulty, message):
    assert message in command.error(row(1, "a") + faulty)


@pytest.mark.parametrize("name", ["anno", "mod", "tok_anno"])
def test_cora(command, name):
    source = (
        '<text><cora-header/><header>Kopf</header><token><dipl utf="vor="/><dipl utf="ſtad"/>'
        f'<{name} utf="vor=ſtad"><bound_sent tag="Satz"/></{name}></token>'
        f'<token><dipl utf="anden"/><{name} utf="an"/><{name} trans="den"/></token></text>'
    )
    assert command.text(source) == "vorstad\nan den\n"
    assert [source[token["start"] : token["end"]] for token in command.tokens(source)] == [
        "vor=ſtad",
        "an",
        "den",
    ]


@pytest.mark.parametrize(("line_end", "style"), [("\n", "conllu"), ("\r\n", "conllup"), ("\r\n", "jsonl")])
def test_conllu_read_in_parts_gives_the_same(command, monkeypatch, line_end, style):
    rest = "\t_" * 8 + line_end
    source = f"# ein Satz{line_end}1\tEr{rest}2\tiſt{rest}3\tda.{rest}{line_end}" * 2000
    whole = command(source, "--to", style)
    monkeypatch.setattr("canon_fst.formats.source.SHORTEST_PART", 3000)
    assert command(source, "--to", style) == whole and whole.count("ist") >= 2000
    assert "input:10001: expected 10" in command.error(source + "1\tEr")


def test_conllu_files_that_were_put_together(command):
    sentence = "# global.columns = FORM X:Y\nſo\ta\n\n"
    assert "global.columns" not in command(sentence * 2, "--to", "conllu")
    assert command(sentence * 2).count("global.columns") == 1
    assert "input:4: global.columns moves FORM" in command.error(
        sentence + "# global.columns = X:Y FORM\na\tſo\n"
    )


def test_a_tcf_token_with_an_empty_id_is_refused(command):
    assert "this token's ID is empty" in command.error(tcf('<tokens><token ID="">ſo</token></tokens>'))
