"""Seeded documents that follow P5's content models, with every word numbered so that it can be traced."""

import random
import re
from xml.etree import ElementTree

import pytest

from canon_fst import formats
from canon_fst.formats.tei.elements import ELEMENTS
from canon_fst.io.files import InMemory

HEAD = (
    '<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt><title/></titleStmt>'
    "<publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc></fileDesc></teiHeader>"
)
# {t} is bare text, {p} text with phrases, {l} what a <line> may hold, and {x} is not to be read.
PHRASES = [
    *(
        f"<{name}>{{p}}</{name}>"
        for name in ["hi", "hi", "seg", "add", "unclear", "supplied", "persName", "rs", "q"]
    ),
    *(f"<{name}>{{p}}</{name}>" for name in ["foreign", "date", "ref", "title", "note", "abbr"]),
    *(f"<{name}>{{t}}</{name}>" for name in ["ex", "idno", "w", "g", "code"]),
    *(f"<{name}>{{x}}</{name}>" for name in ["del", "surplus", "fw", "formula"]),
    '<note type="editorial">{p}</note>',
    "<figure><head>{p}</head><figDesc>{x}</figDesc></figure>",
    "<choice><sic>{x}</sic><corr>{p}</corr></choice>",
    "<choice><expan/><abbr>{p}</abbr></choice>",
    "<expan>{t}<am>{x}</am><ex>{t}</ex></expan>",
    "<subst><del>{x}</del> <add>{p}</add></subst>",
    "<app><rdgGrp><lem>{p}</lem><rdg>{x}</rdg></rdgGrp></app>",
    "<restore><del>{p}</del></restore>",
    '<delSpan spanTo="#{id}"/>{x}<anchor xml:id="{id}"/>',
    '<gap unit="word"><desc>{x}</desc></gap>',
]
MARKS = [
    " ",
    " ",
    " ",
    ". ",
    ", ",
    "\n",
    "-<lb/>",
    "<lb/>",
    '<lb break="no"/>',
    "<pb/>",
    "<pc>-</pc><lb/>",
    "<gap/>",
]
IN_LINES = ["{t}", "<hi>{p}</hi>", "<add>{t}</add>", "<del>{x}</del>", "<zone>{t}</zone>"]
BLOCKS = [
    "<p>{p}</p>",
    "<p>{p}<cit><quote>{p}</quote><ref>{t}</ref><bibl>{t}</bibl></cit>{p}</p>",
    "<p><s>{t}</s> {p}<list><label>{t}</label><item>{p}</item></list>{p}</p>",
    "<lg><l>{p}</l><l>{p}</l></lg>",
    "<sp><speaker>{t}</speaker><p>{p}<stage>{p}</stage></p></sp>",
    "<table><row><cell>{p}</cell><cell>{p}</cell></row></table>",
    "<p>{t}</p><note>{p}</note><listPerson><person><persName>{x}</persName></person></listPerson>",
]


class Book:
    def __init__(self, seed):
        self._chance, self._count = random.Random(seed), 0
        self.wanted = []
        divisions = "".join(f"<div>{self._some(BLOCKS, 0)}</div>" for _ in range(3))
        lines = self._fill("<sourceDoc><surface><line>{l}</line><line>{l}</line></surface></sourceDoc>", 0)
        self.source = f"{HEAD}{lines}<text><body>{divisions}</body></text></TEI>"

    def _some(self, patterns, depth):
        return "".join(
            self._fill(self._chance.choice(patterns), depth) for _ in range(self._chance.randint(1, 3))
        )

    def _fill(self, pattern, depth):
        self._count += 1
        pattern = pattern.replace("{id}", f"a{self._count}")
        return re.sub(r"\{(.)\}", lambda slot: self._content(slot[1], depth + 1), pattern)

    def _content(self, kind, depth):
        if kind == "l":
            return self._some(IN_LINES, depth)
        if kind == "p" and depth < 4:
            return self._some(
                ["{t}", self._chance.choice(MARKS) + "{t}", self._chance.choice(PHRASES)], depth
            )
        self._count += 1
        word = f"{self._chance.choice('Eſ')}{self._count}q"
        self.wanted += [word] * (kind != "x")
        return word


class LongS:
    def get(self, word, _):
        return word.replace("ſ", "s")


def read(source):
    document = formats.read(InMemory("input", source.encode()), None, None)
    return "".join(passage.text for passage in document.passages), document.markup.ledger


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(30))
def test_every_word_is_read_once_or_skipped(seed):
    book = Book(seed)
    text, ledger = read(book.source)
    assert sorted(re.findall(r"[Eſ]\d+q", text)) == sorted(book.wanted)
    letters = sum(map(str.isalpha, "".join(ElementTree.fromstring(book.source).itertext())))
    assert (ledger.missed, ledger.skipped.total() + sum(map(str.isalpha, text))) == (0, letters)


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("style", ["tei", "tei-choice"])
def test_additions_are_allowed_and_change_nothing_else(convert, monkeypatch, seed, style):
    source = Book(seed).source
    output = convert(source, style, LongS())
    root = ElementTree.fromstring(output)
    for parent in root.iter():
        for name in {child.tag.partition("}")[2] for child in parent} & {"w", "s", "choice"}:
            assert name in ELEMENTS[parent.tag.partition("}")[2]].may_hold
    assert not root.findall(".//{*}s//{*}s") and not root.findall(".//{*}w//{*}s")
    added = "</?[ws](?: [^>]*)?>|<choice><orig>|</orig><reg .*?</choice>|<encodingDesc>.*</encodingDesc>"
    assert re.sub(added, "", output) == re.sub(added, "", source)
    assert convert(output, style, LongS()) == output
    monkeypatch.setattr("canon_fst.formats.source.SHORTEST_PART", 0)
    assert convert(source, style, LongS()) == output
