"""TEI as editions write it: what is read, what is left alone, and what the header says."""

import json
import re
from xml.etree import ElementTree

import pytest

from canon_fst import CanonError, Normalizer, formats
from canon_fst.io.files import InMemory

NAMESPACE = "http://www.tei-c.org/ns/1.0"
GLYPHS = (
    '<encodingDesc><charDecl><glyph xml:id="s"><mapping type="PUA">\ue8a1</mapping>'
    '<mapping type="standard">s</mapping></glyph></charDecl></encodingDesc>'
)


def tei(body, source="", header=GLYPHS, prolog=""):
    return (
        f'{prolog}<TEI xmlns="{NAMESPACE}"><teiHeader><fileDesc><titleStmt><title>Titel</title></titleStmt>'
        f"<publicationStmt><date>2020</date></publicationStmt><sourceDesc>{source}</sourceDesc></fileDesc>"
        f"{header}</teiHeader><text><body>{body}</body></text></TEI>"
    )


def passages(source):
    return list(formats.read(InMemory("input", source.encode()), None, None).passages)


def words(source):
    return " ".join(word for passage in passages(source) for word in passage.words)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("<choice><expan/><abbr>fl</abbr></choice>", "fl"),
        ("ein <choice><sic>ein</sic><corr/></choice> Haus", "ein Haus"),
        ("<expan>d<am>ˢ</am><ex>er</ex></expan> <abbr>d<am>z</am></abbr>", "der dz"),
        ("v<choice><am>ñ</am><ex>nd</ex></choice> d<am>z</am><ex>as</ex>", "vnd das"),
        ("<restore><del>ja</del></restore> <del>nie <restore>so</restore></del>", "ja so"),
        ("<restore><subst><del>alt</del><add>neu</add></subst></restore>", "alt"),
        ("H<subst>\n<del>u</del>\n<add>a</add>\n</subst>nd", "Hand"),
        ("<app><rdgGrp><rdg>Thal</rdg></rdgGrp><rdgGrp><lem>Berg</lem></rdgGrp></app>", "Berg"),
        ("<app><note>Nur in B</note><rdg>Thal</rdg><rdg>Berg</rdg></app>", "Thal"),
        ('Berg<app from="#a"><lem>Berg</lem><rdg>Thal</rdg></app>', "Berg"),
        ('a <delSpan spanTo="#z"/>b<note>c</note></p><p><hi>d <anchor xml:id="z"/>e</hi>', "a e"),
        ('a<note>b <delSpan spanTo="#y"/>c<anchor xml:id="y"/></note> d', "a d b"),
        (
            'Ha<g ref="#s"/> Ei<g ref="#s">\ue8a1</g> i<g ref="#s">ſ</g>t E<g ref="#x"/>de',
            "Has Eis iſt E\ufffdde",
        ),
        ('Ha<g ref="#typoHyphen"/><lb/>fen', "Hafen"),
        (
            'Berg<gap unit="word" quantity="2"/>und<gap extent="1 line"><desc>Riss</desc></gap>Thal',
            "Berg und Thal",
        ),
        ('Berg<milestone unit="x" break="yes"/>und Th<milestone unit="x"/>al', "Berg und Thal"),
        ('Ha\n<milestone unit="line" break="no"/>\nfen', "Hafen"),
        ('Ha<pc force="weak">=</pc><lb/>fen Ha<metamark>-</metamark>\n<lb break="no"/>fen', "Hafen Hafen"),
        ("Berg<metamark>verte</metamark> <w>a</w><pc>-</pc><w>b</w>", "Berg a - b"),
        ("<forename>Anna</forename><surname>Roth</surname>s Haus", "Anna Roths Haus"),
        ("<cit><quote>Ja.</quote><bibl>Psalm</bibl></cit> (<bibl>Mose</bibl>)", "Ja . Psalm ( Mose )"),
        ("<list><label>Eins</label><label>Zwei</label></list>", "Eins Zwei"),
        ("Berg<listPerson><person><persName>Anna</persName></person></listPerson>Thal", "Berg Thal"),
        (
            '<x:ort xmlns:x="urn:x">Berg</x:ort> <math xmlns="http://www.w3.org/1998/Math/MathML">x</math>',
            "Berg",
        ),
    ],
)
def test_what_is_read(content, expected):
    assert words(tei(f"<p>{content}</p>")) == expected


def test_a_deletion_without_an_end_deletes_nothing():
    with pytest.warns(UserWarning, match="input:1: this <delSpan> has no end"):
        assert words(tei('<p>a <delSpan spanTo="#z"/>b</p>')) == "a b"


def test_a_source_document():
    zones = "<zone><line>Ha-</line></zone><zone><line>fen <zone>am</zone><zone>Berg</zone></line></zone>"
    assert (
        words(f"<TEI><teiHeader/><sourceDoc><surface>{zones}</surface></sourceDoc></TEI>") == "Hafen am Berg"
    )


@pytest.mark.parametrize(
    ("content", "protected"),
    [
        (
            '<note type="editorial">a</note><note resp="#hg"><p>b</p></note>',
            {"a": "editorial", "b": "editorial"},
        ),
        (
            '<note place="foot">a</note><note resp="#author">b</note><note type="comment" hand="#h">c</note>',
            {},
        ),
        (
            '<div type="apparatus"><p xml:lang="de">a</p></div><div type="index"><p>b</p></div>',
            {"a": "editorial"},
        ),
        ("<signed>dein treuer Roth</signed><p><rs>bey Frey</rs></p>", {"Roth": "name", "Frey": "name"}),
        ("<p><idno>Thl</idno></p>", {"Thl": "foreign"}),
        ('<p xml:lang="la">in vrbe <hi xml:lang="de">Rath</hi></p>', {"in": "quoted", "vrbe": "quoted"}),
        ('<div xml:lang="en"><p>Er gieng mit vns.</p></div>', {}),
        ('<p>a<gap/>b c<gap unit="chars" quantity="1"/>d</p>', {"a\ufffdb": "name"}),
    ],
)
def test_what_is_protected(content, protected):
    (passage,) = passages(tei(content))
    assert {passage.words[index]: kind for index, kind in passage.protected.items()} == protected


@pytest.mark.parametrize("style", ["tei", "tei-choice"])
def test_an_editors_note_comes_back_as_it_was(command, style):
    note = '<note type="editorial">Vgl. <hi>ſo</hi> und ſo.</note>'
    output = command(tei(f"<p>Er iſt{note} da<note>ſie</note></p>"), "--to", style)
    assert note in output and "<note>ſie" not in output


BOOK = tei(
    '<div type="index"><head>Eins</head><p>Zwei<note>Drei</note><note type="editorial"><p>ſo</p></note>'
    "</p></div>"
    "<div><head>Vier</head><p><choice><abbr>F.</abbr><expan>Fünf</expan></choice></p></div>"
)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--skip", "note, head"], "Zwei Fünf"),
        (["--skip", "div[@type='index']", "--skip", "expan"], "Vier F."),
        (["--only", "div[@type=index]/head"], "Eins"),
        (["--only", "/TEI//tei:p", "--skip", "note"], "Zwei Fünf"),
        (["--only", "note"], "Drei ſo"),
        (["--only", 'note[@type="editorial"]'], "so"),
        (["--only", "title|head"], "Eins Vier"),
        (["--only", "teiHeader//title"], "Titel"),
    ],
)
def test_skip_and_only(command, options, expected):
    assert command.text(BOOK, *options).split() == expected.split()


def test_selections_that_cannot_work(command, capsys):
    assert "at column 5" in command.error(BOOK, "--skip", "note[1]")
    assert "but this is text" in command.error("Ein Satz.", "--skip", "note")
    assert command.text(BOOK, "--only", "l") == ""
    assert "gives no text" in capsys.readouterr().err


def test_a_fragment_and_a_projects_own_xml(command):
    fragment = f'<div xmlns="{NAMESPACE}"><p>ſo</p></div>'
    assert command(fragment) == fragment.replace("ſo", '<s><w norm="so">ſo</w></s>')
    own = (
        '<?xml version="1.0"?><brief><kopf>Nr. 1</kopf><inhalt><zeile>An <person>Roſe</person>s Wiſ-</zeile>'
        "<zeile>ſen</zeile><gruss>Ade</gruss></inhalt></brief>"
    )
    assert "--only" in command.error(own) and "--only" in command.error(own, "--from", "tei")
    assert command.text(own, "--only", "inhalt").split() == ["An", "Roses", "Wissen", "Ade"]


def creation(date):
    return f"<profileDesc><creation>{date}</creation></profileDesc>"


@pytest.mark.parametrize(
    ("source", "header", "year"),
    [
        ("<bibl><date>Leipzig 1672</date></bibl>", "", 1672),
        ("<p>Unbekannt</p>", "", None),
        ("<bibl><date>1967</date></bibl>", "", None),
        ("<bibl><editor>E</editor><date>1880</date></bibl>", "", None),
        ("<bibl><date>1700</date></bibl><bibl><date>1880</date></bibl>", "", None),
        ('<bibl><date>1967</date></bibl><bibl type="firstEdition"><date>1808</date></bibl>', "", 1808),
        (
            '<bibl type="digitalSource"><date>2011</date><bibl type="x"><date>1750</date></bibl></bibl>',
            "",
            1750,
        ),
        ("<bibl><title>Im Jahr <date>1618</date></title></bibl>", "", None),
        (
            '<msDesc><origDate when="1523-04-01"/><acquisition><date>1901</date></acquisition></msDesc>',
            "",
            1523,
        ),
        ('<bibl type="print"><date>1905</date></bibl>', creation('<date when="1745-06"/>'), 1745),
        ("<bibl><date>1890</date></bibl>", creation('<date notBefore="1616" notAfter="1664"/>'), None),
        ("", creation("<date>2019</date>"), None),
        ("", '<correspAction type="sent"><date when="1799-01-02"/></correspAction>', 1799),
    ],
)
def test_the_year(source, header, year):
    assert passages(tei("<p>Text</p>", source, header))[0].year == year


def test_each_document_of_a_corpus_has_its_year():
    documents = (tei(f"<p>Text {year}</p>", f"<bibl><date>{year}</date></bibl>") for year in (1650, 1850))
    corpus = f'<teiCorpus xmlns="{NAMESPACE}"><teiHeader/>{"".join(documents)}</teiCorpus>'
    assert [(each.words[1], each.year) for each in passages(corpus)] == [("1650", 1650), ("1850", 1850)]


@pytest.mark.parametrize(("style", "pointer"), [("tei-choice", "resp"), ("tei-dta", "corresp")])
@pytest.mark.parametrize("header", ["", GLYPHS])
def test_each_reg_points_to_a_record_with_the_profile(command, style, pointer, header):
    options = "--to", style, "--method", "hmm", "--profile", "early"
    root = ElementTree.fromstring(output := command(tei("<p>Ein Theil</p>", header=header), *options))
    (reg,) = root.findall(".//{*}reg")
    by_id = {f"#{each.get('{http://www.w3.org/XML/1998/namespace}id')}": each for each in root.iter()}
    assert list(reg.attrib) == [pointer] and "early" in "".join(by_id[reg.get(pointer)].itertext())
    assert ("appInfo" in output) == (style != "tei-dta")
    assert command(output, *options) == output


def test_a_file_in_the_dta_base_format_is_told_of_its_style(command, capsys):
    source = tei("<p>ſo</p>", prolog='<?xml-model href="https://example.org/basisformat.rng"?>')
    command(source)
    assert "--to tei-dta" in capsys.readouterr().err
    command(source, "--to", "tei-dta")
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("<p><ex>ſo</ex></p>", '<p><s><w norm="so"><ex>ſo</ex></w></s></p>'),
        ("<p><idno>a b</idno></p>", "<p><s><idno>a b</idno></s></p>"),
        ("<line><hi>ſ</hi>o</line>", '<line><w norm="so"><hi>ſ</hi>o</w></line>'),
        ("<cit><q>ſo</q></cit>", '<cit><q><s><w norm="so">ſo</w></s></q></cit>'),
    ],
)
def test_tags_go_only_where_they_are_allowed(command, content, expected):
    assert f"<body>{expected}</body>" in command(tei(content))


def long_text():
    lines = [f"Er gieng {number} Meilen, vnd die Wiſſen-\nſchaft blieb.  Ja" for number in range(1800)]
    return "\n\n".join("\n".join(lines[start : start + 7]) for start in range(0, len(lines), 7))


def as_tei(text):
    return tei("".join(f"\n  <p>{each.replace(chr(10), '<lb/>    ')}</p>" for each in text.split("\n\n")))


def test_text_and_tei_are_cut_alike():
    as_text, as_markup = passages(long_text()), passages(as_tei(long_text()))
    assert len(as_text) > 3
    assert [(each.words, each.sentence_ends) for each in as_text] == [
        (each.words, each.sentence_ends) for each in as_markup
    ]


@pytest.mark.parametrize("style", ["tei", "text"])
def test_only_a_few_parts_of_a_long_file_are_held(monkeypatch, style):
    monkeypatch.setattr("canon_fst.formats.source.SHORTEST_PART", 5000)
    monkeypatch.setattr("canon_fst.io.files._CHUNK_BYTES", 5000)
    document = formats.read(InMemory("input", as_tei(long_text() * 3).encode()), None, None)
    pipeline, held = Normalizer(method="id")._pipeline, []

    def results():
        for passage in document.passages:
            held.append(sum(len(part.reader().tree.source.text) for part in document.parts))
            yield formats.render(style, pipeline.run(passage), "input")

    assert len("".join(formats.finish(style, document, results()))) > 250_000
    assert max(held) < 70_000


def test_an_error_in_a_later_part_has_its_line(command, monkeypatch):
    monkeypatch.setattr("canon_fst.formats.source.SHORTEST_PART", 0)
    paragraphs = "<p>Ein Satz mit mehreren Wörtern, der länger ist als die Tags davor.</p>\n" * 9
    assert "input:11: malformed" in command.error(tei(f"\n{paragraphs}<p>&</p>"))
    with pytest.warns(UserWarning, match="input:11: this <delSpan>"):
        passages(tei(f"\n{paragraphs}<p><delSpan/></p>"))


def test_one_call_converts_a_file(tmp_path):
    (path := tmp_path / "in.xml").write_text(tei("<p>Ein Theil<note>bey</note></p>"), "utf-8")
    normalizer, output = Normalizer(), tmp_path / "out"
    normalizer.normalize_file(path, output)
    assert re.findall('norm="(.*?)"', output.read_text("utf-8")) == ["Ein", "Teil", "bei"]
    normalizer.normalize_file(path, output, to="jsonl", only="note")
    assert json.loads(output.read_text("utf-8"))["modern"] == "bei"
    with pytest.raises(CanonError, match="would replace the input"):
        normalizer.normalize_file(path, path)
    with pytest.raises(CanonError, match="unknown format 'pdf'"):
        normalizer.normalize_file(path, output, to="pdf")


@pytest.mark.parametrize("sentences", ["Ein Theil", ["Ein Theil"], [["Ein"], "Theil"]])
def test_strings_are_not_token_lists(sentences):
    with pytest.raises(CanonError, match="list of tokens"):
        list(Normalizer(method="id").normalize_sentences(sentences))
