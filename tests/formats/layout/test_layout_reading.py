import pytest
from sheets import (
    abbyy,
    alto,
    alto_block,
    box,
    characters,
    consulted,
    elements,
    hocr,
    line,
    page,
    read,
    reading,
    region,
    relation,
    span,
    string,
    text_of,
    texts,
    word,
)

from canon_fst.errors import CanonWarning

pytestmark = pytest.mark.filterwarnings("error")


def tagged(text, tags):
    return line(text, f'custom="readingOrder {{index:0;}} {tags}"', has_words=True)


def capital(kind):
    parts = (
        region(line("du Narr"), attributes='id="r"'),
        region(line("O"), attributes='id="d" type="drop-capital"'),
    )
    return page(relation(kind, "d", "r"), *parts)


def cell(text, row, column):
    return region(f'<Roles><TableCellRole rowIndex="{row}" columnIndex="{column}"/></Roles>', line(text))


def half(text, number, whole):
    return string(text, f'SUBS_TYPE="HypPart{number}" SUBS_CONTENT="{whole}"')


def choices(*options):
    return span("ocrx_cinfo", *(span("ocrx_cinfo", text, title=f"x_confs {rate}") for text, rate in options))


READINGS = {
    "a word spaced otherwise than its line": (
        page(region(box("TextLine", word("ja"), word(";es"), reading("ja; es")))),
        "ja; es",
    ),
    "only glyphs": (
        page(region(box("TextLine", *(word(each, 0, False, True) for each in ("Ein", "Thal"))))),
        "Ein Thal",
    ),
    "only plain text": (
        page(region(box("TextLine", "<TextEquiv><PlainText>Thal</PlainText><Unicode/></TextEquiv>"))),
        "Thal",
    ),
    "a region with more than its lines": (
        page(region(line("eins"), line(""), reading("eins\nzwei"))),
        "eins\nzwei",
    ),
    "an outer region around empty ones": (page(region(region(line("")), reading("außen"))), "außen"),
    "an outer region that repeats": (page(region(region(line("innen")), reading("innen"))), "innen"),
    "lines from the bottom": (
        page(region(line("zwei"), line("eins"), attributes='textLineOrder="bottom-to-top"')),
        "eins\nzwei",
    ),
    "cells": (
        page(box("TableRegion", cell("cc", 1, 0), cell("bb", 0, 1), cell("aa", 0, 0))),
        "aa\n\nbb\n\ncc",
    ),
    "a capital that is a word": (capital("link"), "O du Narr"),
    "a capital that begins a word": (capital("join"), "Odu Narr"),
    "words joined over a line end": (
        page(
            relation("join", "a", "b"),
            region(
                box("TextLine", word("Frey", attributes='id="a"')),
                box("TextLine", word("heit", attributes='id="b"')),
            ),
        ),
        "Frey-\nheit",
    ),
    "the index counts before the confidence": (
        page(region(box("TextLine", reading("Thal", 'conf="1"'), reading("Theil", 'index="4"')))),
        "Theil",
    ),
    "the most confident": (
        page(region(box("TextLine", reading("Thal", 'conf="0.2"'), reading("Theil", 'conf="0.9"')))),
        "Theil",
    ),
    "abbreviations": (
        page(
            region(
                tagged(
                    "dz Rechng &c",
                    r"abbrev {offset:8; length:1;expansion:ung;} "
                    r"abbrev {offset:10; length:2;expansion:et\u0020cetera;} abbrev {offset:0; length:2;}",
                )
            )
        ),
        "dz Rechnung et cetera",
    ),
    "an abbreviation over two lines": (
        page(
            region(
                tagged("die Maj¬", "abbrev {offset:4; length:3; continued:true;expansion:Majestät;}"),
                tagged("tt kam", "abbrev {offset:0; length:2; continued:true;expansion:Majestät;}"),
            )
        ),
        "die Majestät\nkam",
    ),
    "a tag beyond its line": (
        page(region(tagged("Hr", "abbrev {offset:1; length:9;expansion:Herr;}"))),
        "Hr",
    ),
    "an order of composed blocks": (
        alto(
            *(f'<ComposedBlock ID="{name}">{alto_block(name)}</ComposedBlock>' for name in ("zwei", "eins")),
            order='<ReadingOrder><OrderedGroup><ElementRef REF="eins zwei"/></OrderedGroup></ReadingOrder>',
        ),
        "eins\n\nzwei",
    ),
    "an order of strings": (
        alto(
            alto_block("zwei", string("eins", 'ID="s"')),
            order='<ReadingOrder><OrderedGroup><ElementRef REF="s"/></OrderedGroup></ReadingOrder>',
        ),
        "eins\nzwei",
    ),
    "blocks in a ring": (
        alto(
            alto_block("aa", attributes='ID="a" IDNEXT="b"'), alto_block("bb", attributes='ID="b" IDNEXT="a"')
        ),
        "aa\n\nbb",
    ),
    "halves at the page's edges": (
        alto(
            alto_block(
                half("ſchaft,", 2, "Herrſchaft") + half("Ver", 1, "Vertheilung") + '<HYP CONTENT="-"/>'
            )
        ),
        "Herrſchaft, Vertheilung",
    ),
    "halves in two blocks": (
        alto(
            alto_block(half("Alt", 1, "Alt-Wien")),
            alto_block("Seite 3"),
            alto_block(half("Wien", 2, "Alt-Wien")),
        ),
        "Alt-\nWien\n\nSeite 3",
    ),
    "a second half that is not marked": (alto(alto_block(half("Ver", 1, "Verlag"), "lag")), "Ver-\nlag"),
    "a substituted abbreviation": (
        alto(alto_block(string("(Hr.", 'SUBS_TYPE="Abbreviation" SUBS_CONTENT="Herr"'))),
        "(Herr",
    ),
    "a string of glyphs": (alto(alto_block(string("ja", has_glyphs=True).replace('"ja"', '""'))), "ja"),
    "words outside lines": (
        hocr(span("ocr_line", span("ocrx_word", "eins")), span("ocrx_word", "zwei"), " drei"),
        "eins\nzwei drei",
    ),
    "choices beside the word": (
        hocr(
            span(
                "ocr_line",
                span("ocrx_word", "ja\n ", choices(("j", 90), ("i", 5)), "\n"),
                span("ocrx_word", "so"),
            )
        ),
        "ja so",
    ),
    "choices beside letters": (
        hocr(
            span(
                "ocrx_word",
                span("ocrx_cinfo", "j"),
                "\n",
                choices(("j", 9), ("i", 5)),
                span("ocrx_cinfo", "a"),
            )
        ),
        "ja",
    ),
    "only choices": (hocr(span("ocrx_word", choices(("j", 9), ("i", 5)), choices(("a", 9)))), "ja"),
    "characters": (abbyy(characters("Ein Wiſ¬"), characters("ſen")), "Ein Wiſ¬\nſen"),
    "plain lines": (abbyy("Ein Thal", "ſo"), "Ein Thal\nſo"),
    "variants": (
        abbyy(
            "<wordRecVariants><wordRecVariant><variantText>io</variantText></wordRecVariant></wordRecVariants>"
            "<charParams>\n <charRecVariants><charRecVariant>i</charRecVariant></charRecVariants>"
            "j</charParams>"
            "<charParams>a</charParams><charParams/><charParams>b</charParams>"
        ),
        "ja b",
    ),
}


@pytest.mark.parametrize(("source", "text"), READINGS.values(), ids=READINGS)
def test_reading_text(source, text):
    assert text_of(source) == text


def protected(source):
    (passage,) = read(source).passages
    return {passage.words[index]: kind for index, kind in passage.protected.items()}


def test_tagged_names_are_kept_also_after_an_expansion():
    tags = (
        "abbrev {offset:0; length:2;expansion:Herr;} person {offset:4; length:4;} place {offset:4; length:2;}"
    )
    assert protected(page(region(tagged("Hr  Roth kam", tags)))) == {"Roth": "name"}


def test_an_expanded_word_gets_the_whole_modern_form(command):
    output = command(page(region(tagged("v Roth", "abbrev {offset:0; length:1;expansion:von;}"))))
    assert [each.text for each in elements(output, "Unicode")] == [
        "v",
        "von",
        "Roth",
        "Roth",
        "v Roth",
        "von Roth",
    ]


@pytest.mark.parametrize(
    "source",
    [
        lambda text: page(region(line(text), attributes='primaryLanguage="Latin"')),
        lambda text: page(region(line(text, has_words=True).replace("<Word ", '<Word language="Latin" '))),
        lambda text: alto(alto_block(text, attributes='LANG="la"')),
        lambda text: hocr(f"<p class='ocr_par' lang='lat'>{text}</p>"),
        lambda text: abbyy(text).replace("OldGerman", "Latin"),
    ],
)
def test_a_declared_language_counts_unless_the_text_is_german(source):
    assert protected(source("in vrbe")) == {"in": "quoted", "vrbe": "quoted"}
    assert protected(source("vnd mit der Thür")) == {}


def test_text_in_an_unexpected_place_is_reported():
    with pytest.warns(CanonWarning, match="'verloren' stands where no text is expected"):
        read(page(region(line("ja")), box("ImageRegion", reading("verloren"))))


def said(source):
    volume, text = consulted(source)
    return [(text[each.start : each.end], *each[2:]) for each in volume.recognized(0, len(text))]


def test_the_engines_confidences_and_alternatives():
    glyphs = box("Glyph", reading("j", 'conf="0.6"'), reading("i", 'conf="0.3"')), box("Glyph", reading("a"))
    source = page(
        region(box("TextLine", box("Word", *glyphs, reading("ja", 'conf="0.7"')), reading("so ja")))
    )
    expected = [("ja", "word", 0.7, ()), ("j", "glyph", 0.6, (("i", 0.3),))]
    assert said(source) == expected
    glyphs = '<Glyph CONTENT="j" GC="0.6"><Variant CONTENT="i" VC="0.3"/></Glyph><Glyph CONTENT="a"/>'
    assert said(alto(alto_block(f'<String CONTENT="ja" WC="0.7">{glyphs}</String>'))) == expected
    options = choices((" ", 99)), choices(("j", 60), ("i", 30))
    assert said(hocr(span("ocrx_word", "ja", *options, title="x_wconf 70"))) == expected
    variants = '<charRecVariants><charRecVariant charConfidence="30">i</charRecVariant></charRecVariants>'
    assert said(abbyy(f'<charParams charConfidence="60">{variants}j</charParams>')) == expected[1:]
    assert said(alto(alto_block(string("ja", 'CC="0 9"')))) == [("j", "glyph", 1, ()), ("a", "glyph", 0, ())]


@pytest.mark.parametrize(
    ("attributes", "indexes"),
    [(("", 'index="0"'), [None, "0", "1"]), (('conf="0.2"', 'conf="0.9"'), [None, None, None])],
)
def test_the_main_reading_stays_the_main_one_by_every_rule(command, attributes, indexes):
    output = command(page(region(box("TextLine", *map(reading, ("Thal", "ſo"), attributes)))))
    assert [each.get("index") for each in elements(output, "TextEquiv")] == indexes
    assert [each.text for each in elements(output, "Unicode")] == ["Thal", "ſo", "so"]


def test_a_word_of_glyphs_is_spelt_out_before_its_modern_form(command):
    output = command(page(region(box("TextLine", word("ſo", 0, False, True)))))
    assert [each.text for each in elements(output, "Unicode")] == ["ſ", "o", "ſo", "so"]
    assert texts(output, "Word") == ["ſo"]


def test_a_page_of_2013_becomes_one_of_2019(command, capsys):
    ends = '<RegionRef regionRef="r"/><RegionRef regionRef="s"></RegionRef>'
    tie = f'<Relations><Relation type="link">{ends}</Relation></Relations>'
    output = command(page(tie, region(line("ſo"), attributes='id="r" primaryScript="Latin"'), year=2013))
    assert "2019-07-15" in output and "2013" not in output
    assert elements(output, "TextRegion")[0].get("primaryScript") == "Latn - Latin"
    (tied,) = elements(output, "Relation")
    assert tied.get("id") and [each.tag.partition("}")[2] for each in tied] == [
        "SourceRegionRef",
        "TargetRegionRef",
    ]
