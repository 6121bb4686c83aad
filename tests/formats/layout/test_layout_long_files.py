"""A file that is parsed page by page gives what it gives when it is read whole."""

import re

import pytest
import sheets
from sheets import abbyy, alto, alto_block, characters, hocr, line, page, region, span

from canon_fst import Normalizer
from canon_fst.formats.layout import paged_file
from canon_fst.jobs.loop import Steps, write_document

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


FILES["html"] = FILES["hocr"].partition("\n")[2]


def by_pages(monkeypatch, room=0):
    monkeypatch.setattr(paged_file, "SHORTEST_LONG_FILE", 0)
    monkeypatch.setattr("canon_fst.formats.source.SHORTEST_PART", 1)
    monkeypatch.setattr("canon_fst.formats.waiting.MOST_KEPT", room)


@pytest.mark.parametrize("room", [0, 10**6])
@pytest.mark.parametrize("source", FILES.values(), ids=FILES)
def test_the_results_are_the_same(command, monkeypatch, source, room):
    def results():
        document = sheets.read(source)
        document.markup.keeps_pages = True
        list(document.passages)
        corrected = sheets.corrected(source, {"ift": "iſt", "Ge ſicht": "Geſicht"})
        unchanged = sheets.corrected(source, {"nichts": ""})
        found = command(source), command.tokens(source), document.markup.pages, sheets.recognized(source)
        return len(document.parts), (*found, corrected, unchanged)

    part_count, whole = results()
    by_pages(monkeypatch, room)
    assert part_count == 1 and results() == (3, whole)
    assert sum(token["modern"] == "Wissenschaft" for token in whole[1]) == 2 and len(whole[2]) == 3


@pytest.mark.parametrize("length", [300, 900, 3000])
def test_a_word_runs_on_over_the_pages_of_a_long_text(command, monkeypatch, length):
    text = f"ſchaft {'ſo ' * length}der Wiſſen-"
    source = paged([alto(alto_block(text))] * 12, "<Page .*</Page>")
    tokens = command.tokens(source)
    assert sum(token["modern"] == "Wissenschaft" for token in tokens) == 11
    monkeypatch.setattr(paged_file, "_SHORTEST_FLOW", 10**9)
    assert command.tokens(source) == tokens


def test_only_what_is_held_at_once_is_limited(command, monkeypatch):
    monkeypatch.setattr("canon_fst.formats.limits.MOST_ON_PAGE", 600)
    assert "more than 600 words, signs and elements would have to be held" in command.error(FILES["alto"])
    by_pages(monkeypatch)
    assert "Wissenschaft" in command(FILES["alto"])
    monkeypatch.setattr("canon_fst.formats.limits.LONGEST_PAGE_TEXT", 200)
    assert "a page has more than 200 characters" in command.error(FILES["alto"])


def test_a_page_is_written_before_the_last_is_read(monkeypatch):
    by_pages(monkeypatch)
    monkeypatch.setattr("canon_fst.io.files._CHUNK_BYTES", 5000)
    document = sheets.read(paged([alto(alto_block("Es iſt ſo. " * 200))] * 30, "<Page .*</Page>"))
    results, held = Steps(Normalizer(method="id")._pipeline).over(document), []
    for _ in write_document(document, "alto", results):
        held.append(len(document.parts))
    assert len(held) > 30 and max(held) < 25


def test_the_reading_order_counts_on_every_page_of_a_long_file(monkeypatch):
    pages = [
        alto(*(alto_block(name * 2 + ".", attributes=f'ID="{name}"') for name in pair))
        for pair in ("AB", "CD")
    ]
    order = '<ReadingOrder><OrderedGroup><ElementRef REF="B A D C"/></OrderedGroup></ReadingOrder>'
    source = paged(pages, "<Page .*</Page>").replace("<Layout>", order + "<Layout>")
    by_pages(monkeypatch)
    assert sheets.text_of(source.replace("</Page>", "</Page>" + " " * 500)).split() == [
        "BB.",
        "AA.",
        "DD.",
        "CC.",
    ]


def test_a_page_number_does_not_wait_for_ever(monkeypatch):
    monkeypatch.setattr("canon_fst.formats.layout.blocks._LONGEST_WAIT", 100)
    pages = [alto(alto_block("ſo geht es weiter", "und immer weiter"), alto_block("12"))] * 9
    assert "12" in sheets.text_of(paged(pages, "<Page .*</Page>"))[:200]
