"""Files of every shape that hold a known text: nothing vanishes, and every level follows a correction."""

import re
from xml.sax.saxutils import escape

import pytest
import sheets
from hypothesis import given, settings
from hypothesis import strategies as st
from sheets import box, reading, span

pytestmark = pytest.mark.filterwarnings("error")

CHANGES = {
    "ift": "iſt",
    "Ge ſicht": "Geſicht",
    "derMann": "der Mann",
    "fiir": "fuͤr",
    "no<": "noch",
    "rnit": "mit",
}
WORDS = st.sampled_from([*CHANGES, "Thuͤr", "„ift,", "R&B", "12", "Ge ſicht.", "it's"])
LINES = st.lists(WORDS, min_size=1, max_size=4).map(" ".join)
BLOCKS = st.lists(st.lists(LINES, min_size=1, max_size=3), min_size=1, max_size=3)


def page_line(draw, text):
    in_line, in_words, in_glyphs = draw(st.tuples(*[st.booleans()] * 3).filter(any))
    has_words = in_words or in_glyphs
    words = [sheets.word(each, at, in_words, in_glyphs) for at, each in enumerate(text.split()) if has_words]
    return box("TextLine", *words, reading(text) * in_line)


def page_region(draw, lines, name):
    marked, attributes = [page_line(draw, text) for text in lines], f'id="{name}"'
    if draw(st.booleans()):
        marked, attributes = marked[::-1], attributes + ' textLineOrder="bottom-to-top"'
    own = reading("\n".join(lines))
    region = sheets.region(*draw(st.sampled_from([marked, [*marked, own], [own]])), attributes=attributes)
    return draw(st.sampled_from([region, sheets.region(region, own), box("TableRegion", region)]))


@st.composite
def pages(draw):
    blocks = draw(BLOCKS)
    regions = [page_region(draw, lines, f"r{at}") for at, lines in enumerate(blocks)]
    members = [f'<RegionRefIndexed index="{at}" regionRef="r{at}"/>' for at in range(len(blocks))]
    group = f'<OrderedGroup id="g">{"".join(draw(st.permutations(members)))}</OrderedGroup>'
    year = draw(st.sampled_from([2017, 2018, 2019]))
    return sheets.page(
        f"<ReadingOrder>{group}</ReadingOrder>", *draw(st.permutations(regions)), year=year
    ), blocks


@st.composite
def altos(draw):
    def line(text):
        strings = (sheets.string(each, 'WC="0.5"', draw(st.booleans())) for each in text.split())
        return draw(st.sampled_from(["", "<SP/>"])).join(strings)

    blocks, marked = draw(BLOCKS), []
    is_chained = draw(st.booleans())
    for at, lines in enumerate(blocks):
        attributes = f'ID="b{at}"' + f' IDNEXT="b{at + 1}"' * (is_chained and at + 1 < len(blocks))
        composed = f"<ComposedBlock {attributes}>{sheets.alto_block(*map(line, lines))}</ComposedBlock>"
        marked.append(
            draw(st.sampled_from([sheets.alto_block(*map(line, lines), attributes=attributes), composed]))
        )
    members = "".join(f'<ElementRef ID="e{at}" REF="b{at}"/>' for at in range(len(blocks)))
    order = (
        "" if is_chained else f'<ReadingOrder><OrderedGroup ID="g">{members}</OrderedGroup></ReadingOrder>'
    )
    return sheets.alto(*draw(st.permutations(marked)), order=order), blocks


@st.composite
def hocrs(draw):
    def word(text):
        boxes = "\n".join(span("ocrx_cinfo", escape(letter)) for letter in sheets.letters(text))
        choices = span("ocrx_cinfo", span("ocrx_cinfo", "x"), span("ocrx_cinfo", "y"))
        forms = [escape(text), f"<em>{escape(text)}</em>", boxes, f"{escape(text)}\n {choices}\n"]
        return span("ocrx_word", draw(st.sampled_from(forms)), title="bbox 1 2 3 4")

    def line(text):
        content = draw(st.sampled_from([escape(text), " ".join(map(word, text.split()))]))
        return draw(st.sampled_from([span("ocr_line", content), content + "<br/>"]))

    blocks = draw(BLOCKS)
    source = sheets.hocr(*(f"<p class='ocr_par'>{''.join(map(line, lines))}</p>" for lines in blocks))
    return draw(st.sampled_from(["", '<?xml version="1.0"?>'])) + source, blocks


@st.composite
def abbyys(draw):
    lines = draw(st.lists(LINES, min_size=1, max_size=3))
    return sheets.abbyy(*(draw(st.sampled_from([escape, sheets.characters]))(text) for text in lines)), [
        lines
    ]


def whole(blocks):
    return "\n\n".join(map("\n".join, blocks))


each_format = pytest.mark.parametrize("files", [pages, altos, hocrs, abbyys])


@each_format
@settings(max_examples=40)
@given(data=st.data())
def test_the_text_is_read_and_corrected_whatever_holds_it(files, data):
    source, blocks = data.draw(files())
    assert sheets.text_of(source) == whole(blocks)
    output = sheets.corrected(source, CHANGES)
    assert sheets.text_of(output) == re.sub("|".join(CHANGES), lambda old: CHANGES[old[0]], whole(blocks))
    if files is pages:
        assert not any(old in text for old in CHANGES for text in sheets.texts(output, "*"))
        assert len(sheets.disagreements(output)) <= len(sheets.disagreements(source))


@pytest.mark.parametrize(("files", "writer"), [(pages, "page"), (altos, "alto")])
@settings(max_examples=25)
@given(data=st.data())
def test_modern_forms_leave_the_main_text_alone(convert, files, writer, data):
    source, blocks = data.draw(files())
    output = convert(source, writer, {"Thuͤr": "Tür"})
    assert sheets.text_of(output) == whole(blocks)
    assert ("Tür" in output) == ("Thuͤr" in whole(blocks))
    assert convert(output, writer, {}) == output
