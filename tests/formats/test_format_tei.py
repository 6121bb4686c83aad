import re
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

NAMESPACE = "http://www.tei-c.org/ns/1.0"
FORMS = {"haſtu": "hast du", "zu": "zusammen", "ſammen": "", "ſo": "so"}


def tei(body, prolog=""):
    return f'{prolog}<TEI xmlns="{NAMESPACE}"><teiHeader>Kopf</teiHeader><text>{body}</text></TEI>'


def body_of(output):
    return output.partition("<text>")[2].partition("</text>")[0]


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ("<p>Ein\n   Satz</p><p>ſo</p>", "Ein Satz\n\nso"),
        ("<p><hi>W</hi>a&#x17F;<!-- c -->&#x17F;er &amp; <![CDATA[<ſ>]]></p>", "Wasser & <s>"),
        ("<p>Wiſ-<lb/>\n<fw>ſen</fw><lb/><pb/><fw>12</fw>ſen iſt</p>", "Wissen\nist"),
        ("<p><hi>Wiſ¬</hi><lb/><hi>ſen</hi></p>", "Wissen"),
        ('<p>Wiſ\n <lb break="no"/>\n ſen und<lb/>ſo</p>', "Wissen und\nso"),
        ("<p>Wiſ<pb/>ſen und<pb/>Kunſt,<pb/>ſo</p>", "Wissen und Kunst, so"),
        ("<p>Er<note>Zwei<note>Drei</note></note> kam.</p><p>Vier</p>", "Er kam.\n\nZwei\n\nDrei\n\nVier"),
        ("<p><choice> <sic>ſa</sic> <corr>ſo</corr> </choice>,</p>", "so,"),
        ("<p><choice><abbr>u.</abbr><expan>und</expan></choice></p>", "und"),
        ("<p><subst><del>nie</del><add>ſo</add></subst></p>", "so"),
        (
            '<p><foreign>eſt</foreign> <hi xml:lang="la">eſt</hi> <hi xml:lang="de-AT">iſt</hi></p>',
            "eſt est ist",
        ),
        ("<lg><l>Eins,</l><l>Zwei</l></lg>", "Eins,\nZwei"),
        ("<p>Wi<gap/>en <gap/> da</p>", "Wi\ufffden da"),
        ("<p><w>Er</w><w>kam</w><pc>,</pc><w>ſo</w></p>", "Er kam, so"),
        ("<p><w>19</w><w>.</w><w>6</w></p>", "19.6"),
        ('<p><w>ſo</w> <pc join="left">.</pc></p>', "so."),
    ],
)
def test_reading_text(command, body, text):
    assert command.text(tei(body)) == text + "\n"


def test_names_and_editors_forms_are_only_transliterated(command):
    body = "<p>bey <persName>Roſe Thür</persName> <choice><orig>vnd</orig><reg>bey</reg></choice> Thür</p>"
    assert command.text(tei(body), "--method", "hmm") == "bei Rose Thür bey Tür\n"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("<hi>ſo</hi>", '<hi><s><w norm="so">ſo</w></s></hi>'),
        ("<hi>W</hi>iſ-<lb/>ſen", '<s><w norm="Wissen"><hi>W</hi>iſ-<lb/>ſen</w></s>'),
        (
            "<hi>a ſ</hi>o",
            '<s><hi><w norm="a">a</w> <w norm="so" part="I">ſ</w></hi><w part="F">o</w></s>',
        ),
        (
            "al-<fw>ſo</fw>ſo",
            '<s><w norm="also" part="I">al-</w><fw>ſo</fw><w part="F">ſo</w></s>',
        ),
        (
            "a<note>b</note> c",
            '<s part="I"><w norm="a">a</w></s><note><s><w norm="b">b</w></s></note>'
            ' <s part="F"><w norm="c">c</w></s>',
        ),
        ('<s n="1"><w>ſo</w> <w norm="x">ſo</w></s>', '<s n="1"><w norm="so">ſo</w> <w norm="x">ſo</w></s>'),
        ('"', '<s><w norm="&quot;">"</w></s>'),
    ],
)
def test_added_markup(command, body, expected):
    assert body_of(command(tei(f"<p>{body}</p>"))) == f"<p>{expected}</p>"


def test_splits_and_joins(convert):
    source = tei("<p>haſtu zu ſammen da</p>")
    assert re.findall('norm="(.*?)"', convert(source, "tei", FORMS)) == ["hast du", "zusammen", "", "da"]
    assert body_of(convert(source, "tei-choice", FORMS)) == (
        '<p><choice><orig>haſtu</orig><reg type="canon-fst">hast du</reg></choice> '
        '<choice><orig>zu ſammen</orig><reg type="canon-fst">zusammen</reg></choice> da</p>'
    )


def test_prefix_cdata_and_entities(command):
    source = (
        '<!DOCTYPE t:TEI [<!-- c --><?p i?><!ENTITY s "&#x17F;"><!ENTITY two "&s;o da">]>'
        f'<t:TEI xmlns:t="{NAMESPACE}"><t:text><t:p>&two; i&s;t <![CDATA[a <ſ]]>o</t:p></t:text></t:TEI>'
    )
    root = ElementTree.fromstring(output := command(source))
    assert "".join(root.itertext()) == "ſo da iſt a <ſo"
    assert [word.get("norm") for word in root.iter(f"{{{NAMESPACE}}}w")] == ["so da", "ist", "a", "<", "so"]
    assert command(output) == output


def test_offsets_point_into_the_file(command):
    source = tei("<p>äö\r\n&#x17F;o Wiſ-<lb/>ſen</p>")
    places = [source[token["start"] : token["end"]] for token in command.tokens(source)]
    assert places == ["äö", "&#x17F;o", "Wiſ-<lb/>ſen"]


@pytest.mark.parametrize("encoding", ["ISO-8859-2", "UTF-16"])
def test_the_declared_encoding_is_read_and_corrected(command, encoding):
    output = command(tei("<p>Łódź</p>", f'<?xml version="1.0" encoding="{encoding}"?>').encode(encoding))
    assert "".join(ElementTree.fromstring(output.encode()).itertext()) == "KopfŁódź"


def test_annotation(command):
    output = command(tei("<p>Die Häuſer <foreign>ſunt</foreign></p>"), "--annotate")
    assert 'norm="Häuser" lemma="Haus" pos="NN"' in output and 'pos="FM"' in output


def test_plain_text_becomes_tei(command):
    text = "Die Wiſſen-\nſchaft & ſo. Er\nkam.\n\nNeu."
    output = command(text, "--to", "tei")
    assert (output.count("<s>"), body_of(output).count("<p>")) == (3, 2)
    assert command.text(output) == command.text(text) + "\n"
    assert command(output) == output


LAUGHS = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (tei("\n\n<p>a</hi>"), "input:3: malformed XML at column 7: <p> is not closed"),
        (tei("\n<p>a & b</p>"), "input:2: malformed XML"),
        (tei("<p>a</p>")[:-6], "<TEI> is not closed"),
        ('<?xml version="1.0"?>\n<TEI a=b>', "input:2: malformed XML"),
        (tei("&x;", '<!DOCTYPE TEI [<!ENTITY x SYSTEM "chapter.xml">]>'), "never fetched"),
        (tei("&x1;", '<!DOCTYPE TEI SYSTEM "tei.dtd">'), "no DTD is ever fetched"),
        (tei("&x;", '<!DOCTYPE TEI [<!ENTITY x "<hi>a</hi>">]>'), "holds markup"),
        (tei("&e9;", f'<!DOCTYPE TEI [<!ENTITY e0 "ha">{LAUGHS}]>'), "more than 1000 characters"),
        (tei("&x;" * 2000, f'<!DOCTYPE TEI [<!ENTITY x "{"a" * 999}">]>'), "far more text"),
        (tei("<hi>" * 300 + "</hi>" * 300), "nested more than 200 deep"),
        ("<TEI><teiHeader/></TEI>", "no <text>"),
        ('<?xml version="1.0"?><mods/>', "unknown kind, <mods>"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input(command, source, message):
    assert message in command.error(source)


def test_a_dtd_beside_the_file_is_not_read(command):
    dtd = command.file('<!ENTITY auml "wrong">', "tei.dtd")
    assert command.text(tei("B&auml;r", f'<!DOCTYPE TEI SYSTEM "{dtd}">')) == "Bär\n"


def test_limits(command, monkeypatch):
    assert 'norm="abc"' in command(tei("a" + "<hi>" * 198 + "b" + "</hi>" * 198 + "c"))
    monkeypatch.setattr("canon_fst.formats.limits.MOST_ITEMS", 20)
    for content in (
        "<lb/>" * 20,
        "a." * 10,
        "a" * 240,
        "<lb {}/>".format(" ".join(f"a{n}=''" for n in range(80))),
    ):
        assert "input:1: more than 20 words, signs and elements" in command.error(tei(content))
    monkeypatch.setattr("canon_fst.formats.limits.LONGEST_PART", 50)
    assert "without the end of a paragraph" in command.error(tei("Text"))


LEAVES = [
    *[
        "ſo",
        "Er",
        "a",
        " ",
        " ",
        ". ",
        ",",
        "-",
        "¬",
        "'",
        "\r\n",
        "&amp;",
        "&#x17F;",
        "\u0364",
        "\u00a0",
        "1",
    ],
    *["<lb/>", '<lb break="no"/>', "<pb/>", "<gap/>", "<g>ſ</g>", "<!-- c -->", "<?p i?>", "<fw>Kopf</fw>"],
]
WRAPPERS = [
    *(
        f"<{name}>{{}}</{name}>"
        for name in ["hi", "hi", "p", "l", "note", "foreign", "persName", "quote", "stage"]
    ),
    "<choice><sic>x</sic> <corr>{}</corr></choice>",
]
bodies = st.recursive(
    st.sampled_from(LEAVES),
    lambda inner: st.builds(
        str.format, st.sampled_from([*WRAPPERS, "{}"]), st.lists(inner, max_size=7).map("".join)
    ),
    max_leaves=30,
)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(body=st.lists(bodies, max_size=6).map("".join))
def test_round_trip(convert, body):
    source = tei(f"<p>Anfang {body}</p>", "<?xml version='1.0'?>\n<?model x?>")
    output = convert(source, "tei", FORMS)
    root = ElementTree.fromstring(output)
    assert re.sub("</?[ws](?: [^>]*)?>", "", output) == source
    assert not any(root.findall(f".//{{*}}{outer}//{{*}}{inner}") for outer, inner in ("ss", "ww", "ws"))
    assert len(root.findall(".//{*}s//{*}w")) == len(root.findall(".//{*}w"))
    assert convert(output, "tei", FORMS) == output

    choices = convert(source, "tei-choice", FORMS)
    assert ElementTree.fromstring(choices).tag == root.tag
    assert re.sub("<choice><orig>|</orig><reg .*?</reg></choice>", "", choices) == source
    assert convert(choices, "tei-choice", FORMS) == choices
