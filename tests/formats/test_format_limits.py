"""Long files are read in parts and wait on disk, and what cannot be held is refused."""

import errno
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from canon_fst import CanonError, formats
from canon_fst.formats.source import Source, Splice, spliced
from canon_fst.io.files import InMemory
from canon_fst.io.spool import Spool

SENTENCE = ["Da", "kamen", "ſie", "alle", "bey", "Nacht", "."]
WORDS = SENTENCE * 1500
TOKENS = "".join(f'<token ID="t{at}">{word}</token>' for at, word in enumerate(WORDS))
SENTENCES = "".join(
    f'<sentence tokenIDs="{" ".join(f"t{at + step}" for step in range(7))}"/>'
    for at in range(0, len(WORDS), 7)
)
LAYERS = f"<tokens>{TOKENS}</tokens><sentences>{SENTENCES}</sentences>"
FILES = {
    "tcf": f"<D-Spin><TextCorpus>{LAYERS}</TextCorpus></D-Spin>",
    "cora": "<text>{}</text>".format(
        "".join(
            f'<token><mod utf="{word}"><punc tag="{"DE" * (word == ".")}"/></mod></token>' for word in WORDS
        )
    ),
    "tei": "<TEI><text>{}</text></TEI>".format(f"<p>{' '.join(SENTENCE)}</p>" * 1500),
    "conllu": ("".join(f"1\t{word}" + "\t_" * 8 + "\n" for word in SENTENCE) + "\n") * 1500,
}


@pytest.mark.parametrize("source", FILES.values(), ids=FILES)
def test_a_file_of_many_parts_keeps_its_words_places_and_sentences(command, monkeypatch, source):
    output = command(source)
    monkeypatch.setattr("canon_fst.formats.waiting.MOST_KEPT", 0)
    monkeypatch.setattr("canon_fst.formats.source.SHORTEST_PART", 3000)
    assert command(source) == output
    tokens = command.tokens(source)
    assert [source[each["start"] : each["end"]] for each in tokens] == WORDS
    assert [each["ends_sentence"] for each in tokens] == [word == "." for word in WORDS]


def test_a_sentence_runs_on_through_the_passages_of_a_new_document(command):
    text = "ſo geht es " * 3000 + "zu Ende. Neu"
    rows = text.replace(". ", " .  ").replace(" ", "\n")
    tei, tcf = (command(rows, "--from", "tsv", "--to", writer) for writer in ("tei", "tcf"))
    assert tei.count("<s>") == tcf.count("<sentence ") == 2
    assert re.sub("<[^>]*>", "", tei.partition("<body>")[2]).strip() == text
    assert [each["original"] for each in command.tokens(tcf)] == text.replace(".", " .").split()


def test_long_rows_end_a_passage_early(monkeypatch):
    monkeypatch.setattr("canon_fst.formats.plain.tsv._LONGEST_PASSAGE", 1000)
    content = f"ſo\t{'x' * 200}\n" * 100 + "\n" * 9000
    passages = list(formats.read(InMemory("a.tsv", content.encode()), None, None).passages)
    assert (
        "".join(each.text for each in passages) == content and max(len(each.text) for each in passages) < 2500
    )


@pytest.mark.parametrize(
    ("limit", "source", "options", "message"),
    [
        ("LONGEST_PART", "a\tb\nc\t" + "d" * 200, ["--from", "tsv"], "input:2: more than 100 bytes follow"),
        ("MOST_ITEMS", FILES["conllu"], [], "more than 100 words"),
        ("LONGEST_BOOK", FILES["tcf"], [], "IDs have more than 100 characters"),
        ("LONGEST_PAGE", f"<D-Spin><TextCorpus><text>{'a' * 200}", [], "without the end of an element"),
    ],
    ids=["row", "sentence", "tokens", "element"],
)
def test_what_cannot_be_held_is_refused(command, monkeypatch, limit, source, options, message):
    monkeypatch.setattr(f"canon_fst.formats.limits.{limit}", 100)
    assert message in command.error(source, *options)


def test_names_and_entities_cannot_fill_the_memory(command):
    names = "".join(f"<p><a{number}/></p>" for number in range(50_001))
    assert "different names" in command.error(f"<TEI><text>{names}</text></TEI>")
    entity = f'<!DOCTYPE TEI [<!ENTITY e "{"a" * 1000}">]>'
    assert "entities expand" in command.error(f'{entity}<TEI n="{"&e;" * 2000}"><text/></TEI>')


def test_a_full_disk_is_reported(monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr((spool := Spool()).file, "write", full)
    with pytest.raises(CanonError, match="No space left on device; set TMPDIR"):
        spool.add("a")


@given(st.lists(st.text("ab", max_size=4)), st.lists(st.integers(0, 30)))
def test_edits_do_not_depend_on_the_chunks(chunks, places):
    text = "".join(chunks)
    places = sorted(min(place, len(text)) for place in places)
    edits = [Splice(start, end, "X") for start, end in zip(places[::2], places[1::2], strict=False)]
    assert "".join(spliced(chunks, edits)) == "".join(Source("", text).edited(edits))
    for edit in reversed(edits):
        text = text[: edit.start] + edit.text + text[edit.end :]
    assert "".join(spliced(chunks, edits)) == text
