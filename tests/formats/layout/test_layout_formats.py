from xml.etree import ElementTree

import pytest

FORMS = {"haſtu": "hast du", "zu": "zusammen", "ſammen": ""}


def reading(text):
    return f"<TextEquiv><Unicode>{text}</Unicode></TextEquiv>" if text else ""


def line(text, words=""):
    segments = "".join(f'<Word><Coords points="1,2 3,4"/>{reading(word)}</Word>' for word in words.split())
    return f"<TextLine>{segments}{reading(text)}</TextLine>"


def region(name, *content, kind="paragraph"):
    return f'<TextRegion id="{name}" type="{kind}">{"".join(content)}</TextRegion>'


def page(*regions, order=""):
    references = [
        f'<RegionRefIndexed index="{index}" regionRef="{name}"/>' for index, name in enumerate(order)
    ]
    group = f"<ReadingOrder><OrderedGroup>{''.join(reversed(references))}</OrderedGroup></ReadingOrder>"
    return f'<PcGts xmlns="urn:page"><Page>{group}{"".join(regions)}</Page></PcGts>'


def readings(output, name):
    elements = ElementTree.fromstring(output).iterfind(f".//{{*}}{name}")
    return [[text.text or "" for text in each.iterfind("{*}TextEquiv/{*}Unicode")] for each in elements]


def test_page_reading_order_and_levels(command):
    source = page(
        region("c", reading("nur\nRegion")),
        region("b", line("", "nur Wörter .")),
        region("a", line("nur Zeile")),
        order="ab",
    )
    assert command.text(source) == "nur Zeile\n\nnur Wörter.\n\nnur\nRegion\n"


def test_page_words_run_past_catchwords_and_from_drop_capitals(command):
    source = page(
        region("d", line("D"), kind="drop-capital"),
        region("a", line("ie Wiſſen⸗")),
        region("c", line("ſchaft"), kind="catch-word"),
        region("b", line("ſchaft iſt")),
    )
    assert command.text(source) == "Die Wissenschaft\nist\n\nschaft\n"


def test_page_output(command):
    source = page(region("a", line("ſo, al⸗", "al⸗ ſo,"), line("les iſt", "les iſt")))
    output = command(source)
    assert readings(output, "TextLine") == [["ſo, al⸗", "so, alles"], ["les iſt", "ist"]]
    assert readings(output, "Word") == [["al⸗", "alles"], ["ſo,", "so,"], ["les", ""], ["iſt", "ist"]]
    assert output.count('<Coords points="1,2 3,4"/><TextEquiv index="0">') == 4
    assert command(output) == output


def test_page_regions_keep_their_lines(command):
    output = command(page(region("a", line("al⸗"), line("les iſt"), reading("al⸗\nles iſt"))))
    assert readings(output, "TextRegion") == [["al⸗\nles iſt", "alles\nist"]]


def test_page_reads_the_lowest_index(command):
    readings = reading("zwei").replace(">", ' index="2">', 1) + reading("eins").replace(">", ' index="1">', 1)
    output = command(page(region("a", f"<TextLine>{readings}</TextLine>")))
    assert 'index="3" comments="modern spelling (canon-fst)"><Unicode>eins<' in output


def test_page_splits_and_joins(convert):
    output = convert(page(region("a", line("haſtu zu ſammen.", "haſtu zu ſammen."))), "page", FORMS)
    assert [modern for _, modern in readings(output, "Word")] == ["hast du", "zusammen", "."]
    assert readings(output, "TextLine")[0][1] == "hast du zusammen."


def block(*lines, attributes=""):
    strings = (
        "".join(word if word[0] == "<" else f'<String HPOS="1" CONTENT="{word}"/>' for word in text.split())
        for text in lines
    )
    return (
        f"<TextBlock {attributes}>{''.join(f'<TextLine>{each}</TextLine>' for each in strings)}</TextBlock>"
    )


def alto(*blocks):
    return f'<alto xmlns="urn:alto"><Layout><Page>{"".join(blocks)}</Page></Layout></alto>'


@pytest.mark.parametrize(
    ("blocks", "text"),
    [
        ([block("des Men -", "ſchen .")], "des Menschen."),
        ([block("des <SP/> Men <HYP/>", "ſchen")], "des Menschen"),
        ([block("da <SP/> -", "ſo")], "da -\nso"),
        ([block("A"), block("ufklärung")], "Aufklärung"),
        ([block("b", attributes='ID="b"'), block("a", attributes='ID="a" IDNEXT="b"')], "a\n\nb"),
        (
            [block("a", "Men-"), block("ſchen"), block("12 Kopf"), block("ſchen", "b")],
            "a\nMenschen\nb\n\nschen\n\n12 Kopf",
        ),
    ],
)
def test_alto_reading_text(command, blocks, text):
    assert command.text(alto(*blocks)) == text + "\n"


def test_alto_output(convert):
    output = convert(source := alto(block("haſtu zu ſammen &amp;")), "alto", FORMS)
    before, after = (ElementTree.fromstring(each).findall(".//{*}String") for each in (source, output))
    assert [string.findtext("{*}ALTERNATIVE") for string in after] == ["hast du", "zusammen", "", "&"]
    assert [string.attrib for string in after] == [string.attrib for string in before]
    assert convert(output, "alto", FORMS) == output


@pytest.mark.parametrize(
    "source",
    [
        '<?xml version="1.0"?><!DOCTYPE html SYSTEM "x.dtd">'
        '<html><body><p class="ocr_par"><span class="ocr_line">'
        '<span class="ocrx_word">B&auml;ren</span><span class="ocrx_word"><b>eſ-</b></span>\n</span>'
        '<span class="ocr_line"><span class="ocrx_word">ſen</span></span></p></body></html>',
        "<!doctype html><html><meta charset=utf-8><title>Titel</title><div class=ocr_page><p>"
        "<span class=ocr_line>B&auml;ren eſ-</span><br>\n<span class=ocr_line>ſen</span></div>",
    ],
)
def test_hocr(command, source):
    assert command(source) == "Bären essen\n"
    first = command.tokens(source)[0]
    assert source[first["start"] : first["end"]] == "B&auml;ren"


def test_a_wrong_format_is_named(command):
    assert "not PAGE XML: the root is <alto>" in command.error(alto(), "--from", "page")
    assert "not hOCR" in command.error("Text", "--from", "hocr")
