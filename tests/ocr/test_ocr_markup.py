import json
import re
from xml.etree import ElementTree

import pytest

LINES = [
    ["Es", "ift", "no<", "derMann", "der", "Wiffen-"],
    ["fchaft", "nnd", "Ge", "schichte,", "ein", "Theil."],
]
READ = "\n".join(map(" ".join, LINES))
PRINTED = "Es ist noch der Mann der Wissen-\nschaft und Geschichte, ein Theil."
WORDS = [
    "Es",
    "ist",
    "noch",
    "der Mann",
    "der",
    "Wissen-",
    "schaft",
    "und",
    "Geschichte,",
    "ein",
    "Theil.",
]
MODERN = "Es ist noch der Mann der Wissenschaft und Geschichte, ein Teil."


def escaped(text):
    return text.replace("<", "&lt;")


def page():
    def reading(text):
        return f"<TextEquiv><Unicode>{escaped(text)}</Unicode></TextEquiv>"

    def line(words):
        boxes = (
            f'<Word><Coords points="{x},0 {x},9"/>{reading(word)}</Word>' for x, word in enumerate(words)
        )
        return f"<TextLine>{''.join(boxes)}{reading(' '.join(words))}</TextLine>\n"

    return f"<PcGts><Page><TextRegion>{''.join(map(line, LINES))}{reading(READ)}</TextRegion></Page></PcGts>"


def alto():
    halves = {"Wiffen-": "HypPart1", "fchaft": "HypPart2"}

    def string(x, word):
        whole = f' SUBS_TYPE="{halves[word]}" SUBS_CONTENT="Wiffenfchaft"' if word in halves else ""
        return f"<String HPOS=\"{x}\" CONTENT='{escaped(word)}'{whole}/>"

    lines = (f"<TextLine>{'<SP/>'.join(map(string, range(9), words))}</TextLine>\n" for words in LINES)
    return f"<alto><Layout><TextBlock>{''.join(lines)}</TextBlock></Layout></alto>"


def hocr():
    def word(x, text):
        return f'<span class="ocrx_word" title="bbox {x} 0 {x} 9"><em>{escaped(text)}</em></span>'

    lines = (f'<span class="ocr_line">{" ".join(map(word, range(9), words))}</span>\n' for words in LINES)
    return f'<html><body><div class="ocr_page">{"".join(lines)}</div></body></html>'


@pytest.fixture
def corrected(corrector, tmp_path):
    def run(source, on_change=None, encoding="utf-8"):
        (tmp_path / "in").write_text(source, encoding)
        return "".join(corrector.correct_file(tmp_path / "in", on_change))

    return run


def test_page_is_corrected_on_every_level(corrected):
    root = ElementTree.fromstring(corrected(page()))
    assert [each.text or "" for each in root.iterfind(".//Word/TextEquiv/Unicode")] == WORDS
    assert [each.text for each in root.iterfind(".//TextLine/TextEquiv/Unicode")] == PRINTED.split("\n")
    assert root.findtext(".//TextRegion/TextEquiv/Unicode") == PRINTED


def test_page_with_text_only_in_words_or_only_in_regions(corrected):
    only_words = re.sub("(</Word>|</TextLine>\n)<TextEquiv>[^/]*/Unicode></TextEquiv>", r"\1", page())
    assert [
        each.text or "" for each in ElementTree.fromstring(corrected(only_words)).iter("Unicode")
    ] == WORDS
    only_regions = re.sub("<TextLine>.*\n", "", page())
    assert ElementTree.fromstring(corrected(only_regions)).findtext(".//Unicode") == PRINTED


def test_alto_is_corrected_with_its_whole_words(corrected):
    strings = list(ElementTree.fromstring(corrected(alto())).iter("String"))
    assert [string.get("CONTENT") for string in strings] == WORDS
    assert {string.get("SUBS_CONTENT") for string in strings} == {None, "Wissenschaft"}


def test_hocr_is_corrected_inside_its_inner_markup(corrected):
    assert [each.text or "" for each in ElementTree.fromstring(corrected(hocr())).iter("em")] == WORDS


def test_hocr_keeps_each_letter_in_its_box_and_declares_utf8(corrected):
    letters = "".join(f'<span class="ocrx_cinfo">{letter}</span>' for letter in "fchrnücken")
    source = hocr().replace("<em>ein</em>", letters).replace("<html>", '<html><meta charset="iso-8859-1"/>')
    result = corrected(source, encoding="latin-1")
    assert re.findall('cinfo">(.*?)<', result) in (
        ["s", "c", "h", *pair, *"ücken"] for pair in (("m", ""), ("", "m"))
    )
    assert 'charset="utf-8"' in result


@pytest.mark.parametrize("source", [page(), alto(), hocr()], ids=["page", "alto", "hocr"])
def test_markup_and_coordinates_stay_and_changes_point_into_the_file(corrected, source):
    def skeleton(text):
        return re.sub("""(?<=>)[^<]*|(?<=CONTENT=)('[^']*'|"[^"]*")|<!--.*-->""", "", text)

    changes = []
    source = source.replace("Ge", "die").replace("schichte,", "Welt,")
    assert skeleton(corrected(source, changes.append)) == skeleton(source)
    assert [source[change.start : change.end] for change in changes[:2]] == ["ift", "no&lt;"]
    assert (changes[0].line, changes[-1].line) == (1, 2)


@pytest.mark.parametrize("source", [READ, page(), alto(), hocr()], ids=["text", "page", "alto", "hocr"])
def test_normalize_goes_from_raw_ocr_to_modern_text(cli, source):
    assert cli("normalize", "--ocr", "--to", "text", stdin=source).split() == MODERN.split()
    tokens = [
        json.loads(line) for line in cli("normalize", "--ocr", "--to", "jsonl", stdin=source).splitlines()
    ]
    assert [(token["original"], token["modern"], token["source"]) for token in tokens[1:4]] == [
        ("ift", "ist", "ocr"),
        ("no<", "noch", "ocr"),
        ("derMann", "der Mann", "ocr"),
    ]
    for token in (*tokens[:5], *tokens[-3:]):
        assert source[token["start"] : token["end"]].replace("&lt;", "<") == token["original"]


def test_normalize_keeps_the_raw_reading_beside_the_modern_one(cli):
    root = ElementTree.fromstring(cli("normalize", "--ocr", "--jobs", 2, stdin=alto()))
    pairs = [(string.get("CONTENT"), string.findtext("ALTERNATIVE")) for string in root.iter("String")]
    assert pairs[1:4] == [("ift", "ist"), ("no<", "noch"), ("derMann", "der Mann")]
    assert pairs[-1] == ("Theil.", "Teil.")


def test_corrected_passages_keep_their_profile(cli):
    lines = cli("normalize", "--ocr", "--to", "jsonl", "--profile", "middle", stdin="Es ift kein Theil")
    assert {json.loads(line)["profile"] for line in lines.splitlines()} == {"middle"}
