import pytest
from sheets import (
    abbyy,
    alto,
    alto_block,
    box,
    characters,
    corrected,
    disagreements,
    elements,
    hocr,
    line,
    page,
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
from canon_fst.formats.layout.page.outlines import joined_outline

CHANGES = {"ift": "iſt", "Ge ſicht": "Geſicht", "derMann": "der Mann", "fiir": "fuͤr", "no<": "noch"}


def with_glyphs(text):
    return corrected(page(region(line(text, has_words=True, has_glyphs=True), reading(text))), CHANGES)


def test_glyphs_follow_their_word_and_changed_ones_get_the_confidence():
    output = with_glyphs("ift fiir no<")
    assert texts(output, "Glyph") == ["i", "ſ", "t", "f", "uͤ", "", "r", "n", "o", "ch"]
    rates = [each.get("conf") for each in elements(output, "Word")[0].findall(".//{*}TextEquiv")]
    assert rates == ["0.5", "0.9000", "0.5", "0.9000"]
    assert disagreements(output) == []


def test_joined_words_become_one_with_all_glyphs_and_one_outline():
    output = with_glyphs("Ge ſicht, ja")
    assert (texts(output, "Word"), "".join(texts(output, "Glyph"))) == (["Geſicht,", "ja"], "Geſicht,ja")
    assert elements(output, "Word")[0][0].get("points") == "0,0 190,0 190,9 0,9"


@pytest.mark.parametrize(
    ("line_outline", "outline"),
    [("0,0 40,4 40,14 0,10", "10,1 30,3 30,13 10,11"), ("50,0 60,0 60,9 50,9", "10,3 30,3 30,9 10,9")],
)
def test_joined_words_take_their_stretch_of_the_line_or_else_their_bounding_box(line_outline, outline):
    assert joined_outline(["10,3 15,3 15,9 10,9", "20,3 30,3 30,9 20,9"], line_outline) == outline


def test_a_word_that_a_relation_names_is_not_removed():
    words = word("Ge"), word("ſicht", attributes='id="w"')
    source = page(
        relation("link", "w", "r"), region(box("TextLine", *words, reading("Ge ſicht")), attributes='id="r"')
    )
    output = corrected(source, CHANGES)
    assert (texts(output, "Word"), texts(output, "TextLine")) == (["Ge", "ſicht"], ["Geſicht"])


def test_the_glyphs_of_a_split_word_keep_only_their_boxes():
    output = with_glyphs("derMann")
    assert (texts(output, "Word"), texts(output, "Glyph")) == (["der Mann"], [""] * 7)


def test_plain_text_and_outer_regions_follow():
    both = "<TextEquiv><PlainText>so ift</PlainText><Unicode>ſo ift</Unicode></TextEquiv>"
    output = corrected(
        page(region(region(box("TextLine", both)), region(line("no<")), reading("ſo ift\nno<"))), CHANGES
    )
    assert elements(output, "PlainText")[0].text == "so ist"
    assert texts(output, "TextRegion")[0] == "ſo iſt\nnoch"


def test_a_level_that_says_something_else_stays():
    assert texts(corrected(page(region(line("ift"), reading("oft"))), CHANGES), "TextRegion") == ["oft"]


def test_tags_follow_their_text():
    def tags(*extents):
        return " ".join(f"place {{offset:{offset}; length:{length};}}" for offset, length in extents)

    source = page(region(line("derMann Ge ſicht Ulm", f'custom="{tags((0, 3), (3, 4), (8, 8), (17, 3))}"')))
    assert elements(corrected(source, CHANGES), "TextLine")[0].get("custom") == tags(
        (0, 3), (4, 4), (9, 7), (17, 3)
    )


def test_alto_glyphs_and_confidences_follow():
    strings = (string(text, 'WC="0.2" CC="0 7 0"', has_glyphs=True) for text in ("ift", "no<"))
    first, second = elements(corrected(alto(alto_block("".join(strings))), CHANGES), "String")
    assert first.attrib == {"CONTENT": "iſt", "WC": "0.9000", "CC": "0 1 0"}
    assert [tuple(glyph.attrib.values()) for glyph in first] == [("i", "0.5"), ("ſ", "0.9000"), ("t", "0.5")]
    assert (second.get("CC"), len(second)) == ("0 7 1 1", 0)


def test_joined_boxes_of_alto_and_hocr_become_one():
    strings = string("Ge", 'HPOS="5" WIDTH="10"') + "<SP/>" + string("ſicht", 'HPOS="20" WIDTH="30"')
    (whole,) = elements(corrected(alto(alto_block(strings)), CHANGES), "String")
    assert whole.attrib == {"CONTENT": "Geſicht", "HPOS": "5", "WIDTH": "45"}
    words = (
        span("ocrx_word", "Ge", title="bbox 1 2 3 4; x_wconf 7"),
        span("ocrx_word", "ſicht", title="bbox 5 1 9 3"),
    )
    assert span("ocrx_word", "Geſicht", title="bbox 1 1 9 4; x_wconf 90") + "</div>" in corrected(
        hocr(*words), CHANGES
    )


def test_what_was_corrected_by_hand_stays():
    checked = alto_block(string("ift") + string("no<", 'CS="false"'), attributes='CS="true"')
    assert text_of(corrected(alto(checked, alto_block("ift")), CHANGES)) == "ift noch\n\niſt"
    assert (
        text_of(corrected(abbyy(characters("ift", 'proofed="1"'), characters("ift")), CHANGES)) == "ift\niſt"
    )
    source = page(region(line("ift")), metadata='<TranskribusMetadata status="GT"/>')
    with pytest.warns(CanonWarning, match="corrected by hand"):
        assert corrected(source, CHANGES) == source


@pytest.mark.parametrize(
    ("source", "path"),
    [
        (page(region(line("ift"))), "MetadataItem[@type='processingStep'][@value='canon-fst']"),
        (page(region(line("ift")), year=2013), "Comments"),
        (alto(alto_block("ift")), "Processing/{*}processingSoftware"),
        (alto(alto_block("ift"), version=2), "OCRProcessing/{*}ocrProcessingStep"),
        (hocr(span("ocrx_word", "ift")), "meta[@name='ocr-post-correction']"),
    ],
)
def test_the_step_is_recorded_if_anything_changes(source, path):
    output = corrected(source, CHANGES)
    assert len(elements(output, path)) == 1
    assert corrected(output, CHANGES) == output
