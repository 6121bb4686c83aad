"""A file that is parsed page by page gives what it gives when it is read whole."""

import re

import pytest
import sheets
from sheets import abbyy, alto, alto_block, characters, hocr, line, page, region, span

from canon_fst.formats.layout import long_file

TEXTS = [f"{start} ift R&B und Ge ſicht {'ſo ' * 90}der Wiſſen-" for start in ("Es", "ſchaft", "ſchaft,")]


def paged(sources, pattern):
    pages = [re.search(pattern, source, re.DOTALL)[0] for source in sources]
    return '<?xml version="1.0" encoding="utf-8"?>\n' + sources[0].replace(pages[0], "\n".join(pages))


def words(text):
    return " ".join(span("ocrx_word", word.replace("&", "&amp;")) for word in text.split())


FILES = {
    "page": paged([page(region(line(text, has_words=True)), year=2013) for text in TEXTS], "<Page .*</Page>"),
    "alto": paged([alto(alto_block(text)) for text in TEXTS], "<Page .*</Page>"),
    "hocr": paged([hocr(span("ocr_line", words(text))) for text in TEXTS], "<div .*</div>"),
    "abbyy": paged([abbyy(characters(text)) for text in TEXTS], "<page>.*</page>"),
}


@pytest.mark.parametrize("source", FILES.values(), ids=FILES)
def test_the_results_are_the_same(command, monkeypatch, source):
    def results():
        sheet = sheets.read(source).markup
        corrected = sheets.corrected(source, {"ift": "iſt", "Ge ſicht": "Geſicht"})
        return command(source), command.tokens(source), corrected, sheet.recognized(), sheet.page_starts()

    whole = results()
    monkeypatch.setattr(long_file, "SHORTEST_LONG_FILE", 0)
    assert isinstance(sheets.read(source).markup, long_file.LongFile)
    assert results() == whole
    assert sum(token["modern"] == "Wissenschaft" for token in whole[1]) == 2 and len(whole[4]) == 3


def test_only_what_is_held_at_once_is_limited(command, monkeypatch):
    monkeypatch.setattr("canon_fst.formats.layout.sheet.MOST_ELEMENTS", 300)
    assert "more than 300 elements would have to be held at once" in command.error(FILES["alto"])
    monkeypatch.setattr(long_file, "SHORTEST_LONG_FILE", 0)
    assert "Wissenschaft" in command.text(FILES["alto"])
