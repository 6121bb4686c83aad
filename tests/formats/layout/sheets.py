"""Files of the OCR formats, shaped as their schemas demand, and ways to read and correct them."""

import re
from itertools import count
from xml.etree import ElementTree
from xml.sax.saxutils import escape, quoteattr

from canon_fst import formats
from canon_fst.formats.layout.volume import Mended
from canon_fst.formats.source import Splice
from canon_fst.io.files import InMemory

_NAMES = count()
_LETTER = re.compile(".[\u0300-\u036f]*")


def letters(word):
    return _LETTER.findall(word)


def reading(text, attributes=""):
    return f"<TextEquiv {attributes}><Unicode>{escape(text)}</Unicode></TextEquiv>" if text else ""


def box(tag, *content, attributes="", left=0, right=900):
    name = "" if "id=" in attributes else f'id="n{next(_NAMES)}"'
    coords = f'<Coords points="{left},0 {right},0 {right},9 {left},9"/>'
    return f"<{tag} {name} {attributes}>{coords}{''.join(content)}</{tag}>\n"


def word(text, place=0, has_text=True, has_glyphs=False, attributes=""):
    edges = {"left": 100 * place, "right": 100 * place + 90}
    glyphs = [box("Glyph", reading(each, 'conf="0.5"'), **edges) for each in letters(text) if has_glyphs]
    return box("Word", *glyphs, reading(text, 'conf="0.5"') * has_text, attributes=attributes, **edges)


def line(text, attributes="", has_words=False, has_glyphs=False):
    words = [word(each, at, has_glyphs=has_glyphs) for at, each in enumerate(text.split()) if has_words]
    return box("TextLine", *words, reading(text), attributes=attributes)


def region(*content, attributes=""):
    return box("TextRegion", *content, attributes=attributes)


def page(*content, year=2019, metadata=""):
    dates = "".join(f"<{tag}>2020-01-01T00:00:00</{tag}>" for tag in ("Created", "LastChange"))
    return (
        f'<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/{year}-07-15">'
        f"<Metadata><Creator>Test</Creator>{dates}{metadata}</Metadata>"
        f'<Page imageFilename="a.png" imageWidth="900" imageHeight="9">{"".join(content)}</Page></PcGts>'
    )


def relation(kind, source, target):
    ends = f'<SourceRegionRef regionRef="{source}"/><TargetRegionRef regionRef="{target}"/>'
    return f'<Relations><Relation id="tie" type="{kind}">{ends}</Relation></Relations>'


def string(text, attributes="", has_glyphs=False):
    glyphs = "".join(f'<Glyph CONTENT={quoteattr(each)} GC="0.5"/>' for each in text if has_glyphs)
    return f"<String CONTENT={quoteattr(text)} {attributes}>{glyphs}</String>"


def alto_block(*lines, attributes=""):
    """A line is its markup, or its words."""
    name = "" if "ID=" in attributes else f'ID="n{next(_NAMES)}"'
    marked = (each if each.startswith("<") else "<SP/>".join(map(string, each.split())) for each in lines)
    content = "".join(f"<TextLine>{each}</TextLine>" for each in marked)
    return f"<TextBlock {name} {attributes}>{content}</TextBlock>"


def alto(*blocks, order="", version=4):
    return (
        f'<alto xmlns="http://www.loc.gov/standards/alto/ns-v{version}#">'
        f"<Description><MeasurementUnit>pixel</MeasurementUnit></Description>{order}"
        f'<Layout><Page ID="p" PHYSICAL_IMG_NR="1"><PrintSpace>{"".join(blocks)}</PrintSpace></Page>'
        "</Layout></alto>"
    )


def hocr(*content):
    body = f"<body><div class='ocr_page'>{''.join(content)}</div></body>"
    return f"<html><head><title>Scan</title></head>{body}</html>"


def span(kind, *content, title=""):
    return f"<span class='{kind}' title='{title}'>{''.join(content)}</span>"


def abbyy(*lines):
    marked = "".join(f'<line><formatting lang="OldGerman">{each}</formatting></line>' for each in lines)
    return (
        '<document xmlns="http://www.abbyy.com/FineReader_xml/FineReader10-schema-v1.xml">'
        f'<page><block blockType="Text"><text><par>{marked}</par></text></block></page></document>'
    )


def characters(text, attributes='charConfidence="40"'):
    return "\n".join(f"<charParams {attributes}>{escape(each)}</charParams>" for each in text)


def read(source):
    return formats.read(InMemory("input", source.encode()), None, None)


def text_of(source):
    return "".join(passage.text for passage in read(source).passages).strip()


def consulted(source):
    """The volume and its reading text."""
    document = read(source)
    document.markup.is_consulted = True
    return document.markup, "".join(passage.text for passage in document.passages)


def recognized(source):
    volume, text = consulted(source)
    return volume.recognized(0, len(text))


def corrected(source, changes):
    """With each of the changes wherever it is a whole word, at a confidence of 0.9."""
    volume, text = consulted(source)
    found = re.finditer(rf"(?<!\w)(?:{'|'.join(map(re.escape, changes))})(?!\w)", text)
    edits = [Splice(*each.span(), changes[each[0]]) for each in found if not volume.is_settled(*each.span())]
    return "".join(volume.corrected([Mended(len(text), edits, [0.9] * len(edits))]))


def elements(source, name):
    return ElementTree.fromstring(source).findall(f".//{{*}}{name}")


def main_text(element):
    return (element.findtext("{*}TextEquiv/{*}Unicode") or "").strip()


def texts(source, name):
    return list(map(main_text, elements(source, name)))


def disagreements(source):
    """The elements whose text is not that of their parts, by OCR-D's rule."""
    levels = (("TextRegion", "TextLine", "\n"), ("TextLine", "Word", " "), ("Word", "Glyph", ""))
    return [
        (own, joined)
        for name, part, separator in levels
        for element in elements(source, name)
        if (joined := separator.join(map(main_text, element.findall(f"{{*}}{part}"))).strip())
        and (own := main_text(element))
        and own != joined
    ]
