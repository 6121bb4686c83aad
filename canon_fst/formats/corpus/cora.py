"""CorA-XML. The tokens of the annotation layer are read, since lemmas and tags belong to them."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from canon_fst.formats import limits
from canon_fst.formats.corpus.listed import Listed, listed_passages
from canon_fst.formats.flow import Flow
from canon_fst.formats.ledger import METADATA, Ledger
from canon_fst.formats.source import Part
from canon_fst.formats.xml.parts import Name, xml_parts
from canon_fst.formats.xml.tree import Element, Tree, parse_xml
from canon_fst.text.document import Passage
from canon_fst.text.tokenizer import HYPHENS

# Anselm and ReF, ReN, ReM.
_ANNOTATED = ("mod", "anno", "tok_anno")
_DIPLOMATIC = ("dipl", "tok_dipl")
_LISTS = ("layoutinfo", "shifttags")
_FINAL_MARKS = ("(.)", "(?)", "(!)", "DE", "IE", "EE", "QE", "$E")
_DATE = re.compile(r"^\s*date:.*?(?<!\d)(1\d{3})(?!\d)", re.MULTILINE)
_HYPHEN = re.compile(f"(?<=.)[{HYPHENS}]$")


class Cora:
    def __init__(self, name: str, chunks: Iterable[str]) -> None:
        self.ledger = Ledger(name)
        self.year: int | None = None
        self.pages: list[tuple[int, str]] = []
        """Each page's start in the file and its label, as far as the file has been read."""
        self.keeps_pages = False
        """Unless it is set at once, `pages` has only those of the first part."""
        self._labels: dict[str, str] = {}
        """Of the pages, by the ID with which each begins."""
        self._has_sentences = False
        parts = map(self._read, xml_parts(name, chunks, _is_boundary, limits.LONGEST_PART, "a token"))
        # The first part is read at once, since it has the header.
        self._tokens = chain(next(parts), chain.from_iterable(parts))

    def passages(self) -> Iterator[Passage]:
        for passage in listed_passages(self._tokens):
            passage.year = self.year
            yield passage

    def _read(self, part: Part) -> list[Listed | None]:
        tree, flow, tokens = parse_xml(part.source), Flow(), list[Listed | None]()
        root = tree.root("CorA-XML", "text")
        if part.is_first and (dated := _DATE.search("".join(map(tree.text_of, root.outermost("header"))))):
            self.year = int(dated[1])
        for token in root.elements("token"):
            flow.skip(token, "other layers")
            printed = list(map(_form, token.elements(*_DIPLOMATIC)))
            for word in token.elements(*_ANNOTATED) or token.elements(*_DIPLOMATIC) or [token]:
                if form := _form(word):
                    start, end = tree.attribute_span(word, "utf" if word.get("utf") else "trans")
                    flow.add(form, (start, end))
                    tokens.append(
                        Listed(form, (part.offset + start, part.offset + end), _with_breaks(form, printed))
                    )
                if _ends_sentence(word):
                    self._has_sentences = True
                    tokens.append(None)
        for other in root.elements("cora-header", "header", "layoutinfo", "shifttags", "comment"):
            flow.skip(other, METADATA)
        self._find_pages(tree, part)
        self.ledger.enter(tree, flow, "trans", "utf")
        if part.is_last:
            self.ledger.close()
        tree.release()
        return tokens + [None] * (part.is_last and self._has_sentences)

    def _find_pages(self, tree: Tree, part: Part) -> None:
        """A page names its first column, that its first line, and that its first diplomatic token."""
        if not (part.is_first or self.keeps_pages):
            return
        for page in tree.top.outermost("page"):
            self._labels[_first_of(page)] = " ".join((page.get("no") + page.get("side")).split())
        for names in (["column"], ["line"], _DIPLOMATIC):
            for element in tree.top.outermost(*names) if self._labels else ():
                if (label := self._labels.pop(element.get("id"), None)) is None:
                    continue
                if element.name not in _DIPLOMATIC:
                    self._labels[_first_of(element)] = label
                elif element.parent:
                    self.pages.append((part.offset + element.parent.start, label))


def _is_boundary(own: Name, _attributes: dict[str, str], outer: list[Name]) -> int:
    return own[1] not in ("cora-header", "header") and (
        len(outer) == 1 or (len(outer) == 2 and outer[1][1] in _LISTS)
    )


def _first_of(element: Element) -> str:
    return element.get("range").partition("..")[0]


def _form(element: Element) -> str:
    return (element.get("utf") or element.get("trans")).strip()


def _with_breaks(form: str, printed: list[str]) -> str:
    """A hyphen that ends a diplomatic token stood at a line end."""
    for part in printed[:-1]:
        if _HYPHEN.search(part):
            form = form.replace(part, part + "\n", 1)
    return form


def _ends_sentence(part: Element) -> bool:
    return any(
        mark.get("tag") == "Satz" or mark.get("tag") in _FINAL_MARKS
        for mark in part.elements("bound_sent", "boundary", "punc")
    )
