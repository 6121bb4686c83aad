"""CorA-XML. The tokens of the annotation layer are read, since lemmas and tags belong to them."""

import re

from canon_fst.formats.flow import Flow
from canon_fst.formats.ledger import METADATA, account
from canon_fst.formats.source import Source
from canon_fst.formats.xml.tree import Element, parse_xml
from canon_fst.text.tokenizer import HYPHENS

# Anselm and ReF, ReN, ReM.
_ANNOTATED = ("mod", "anno", "tok_anno")
_DIPLOMATIC = ("dipl", "tok_dipl")
_FINAL_MARKS = ("(.)", "(?)", "(!)", "DE", "IE", "EE", "QE", "$E")
_DATE = re.compile(r"^\s*date:.*?(?<!\d)(1\d{3})(?!\d)", re.MULTILINE)
_HYPHEN = re.compile(f"(?<=.)[{HYPHENS}]$")


class Cora:
    def __init__(self, source: Source) -> None:
        self.flow = Flow()
        self.tree = tree = parse_xml(source)
        root = tree.root("CorA-XML", "text")
        dated = _DATE.search("".join(map(tree.text_of, root.outermost("header"))))
        self.flow.year = int(dated[1]) if dated else None
        has_sentences = False
        for token in root.elements("token"):
            self.flow.skip(token, "other layers")
            printed = list(map(_form, token.elements(*_DIPLOMATIC)))
            for part in token.elements(*_ANNOTATED) or token.elements(*_DIPLOMATIC) or [token]:
                if form := _form(part):
                    place = tree.attribute_span(part, "utf" if part.get("utf") else "trans")
                    self.flow.add_token(form, place, _with_breaks(form, printed))
                if _ends_sentence(part):
                    has_sentences = True
                    self.flow.end_given_sentence()
        if has_sentences:
            self.flow.end_given_sentence()
        for part in root.elements("cora-header", "header", "layoutinfo", "shifttags", "comment"):
            self.flow.skip(part, METADATA)
        self.ledger = account(tree, self.flow, "trans", "utf")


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
