"""A file's format, from how it begins."""

import re

from canon_fst.errors import CanonError, warn
from canon_fst.formats.plain import tsv

_PROLOG = re.compile(
    r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+", re.DOTALL | re.IGNORECASE
)
_ROOT = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)(\s[^>]*)?/?>")
_ROOTS = {
    "TEI": "tei",
    "TEI.2": "tei",
    "teiCorpus": "tei",
    "PcGts": "page",
    "alto": "alto",
    "D-Spin": "tcf",
    "mets": "mets",
}
_TEI_NAMESPACE = re.compile(r"""xmlns\s*=\s*["']http://www\.tei-c\.org/ns/1\.0""")
_HOCR = re.compile(r"""class\s*=\s*["']?[^"'<>]{0,200}\bocrx?_""")
_CORA = re.compile(r"<(?:cora-header|layoutinfo|token)\b")
_CONLLU = re.compile(r"(?:#.*\n|\s*\n)*+1(?:-\d+)?(?:\t[^\t\n]*){9}(?:\n|$)")
_CONLLU_PLUS = re.compile(r"\s*#\s*global\.columns\s*=")
ZIP_MAGIC = b"PK\x03\x04"
_SCAN_MAGICS = (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"\0\0\0\x0cjP ", b"%PDF-")
_OLD_OFFICE_MAGIC = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def packed_format(name: str, opening: bytes) -> str | None:
    """The format of a file that is not text."""
    if opening.startswith(_OLD_OFFICE_MAGIC):
        raise CanonError(f"{name}: is an old .doc file or has a password; save it as .docx without one")
    if opening.startswith(_SCAN_MAGICS):
        raise CanonError(f"{name}: is a picture or a PDF; have an OCR program read it, and pass on its text")
    return "docx" if opening.startswith(ZIP_MAGIC) else None


def guess_format(name: str, opening: str, is_selected: bool = False) -> str:
    """XML of an unknown kind is read like TEI if the user has selected elements of it."""
    if markup := _markup_format(name, opening, is_selected):
        return markup
    extension = name.lower().removesuffix(".gz").rpartition(".")[2]
    if _CONLLU_PLUS.match(opening):
        return "conllup"
    if extension == "conllu" or _CONLLU.match(opening.replace("\r", "\n")):
        return "conllu"
    if opening.startswith("{\\rtf"):
        raise CanonError(f"{name}: is RTF, which cannot be read; save it as .docx or as plain text")
    if extension == "tsv":
        return "tsv"
    if not tsv.looks_like(opening):
        return "text"
    if extension == "txt":
        # A glossary or a list of names looks the same.
        warn(f"{name}: read as a token list, by its first column alone; pass --from tsv or --from text")
    return "tsv"


def root_of(opening: str) -> str:
    """The name of the first element, if the text begins as XML does."""
    prolog = _PROLOG.match(opening)
    return root[1] if (root := _ROOT.match(opening, prolog.end() if prolog else 0)) else ""


def _markup_format(name: str, opening: str, is_selected: bool) -> str | None:
    prolog = found[0] if (found := _PROLOG.match(opening)) else ""
    root = _ROOT.match(opening, len(prolog))
    tag, attributes = (root[1], root[2] or "") if root else ("", "")
    if tag in _ROOTS:
        return _ROOTS[tag]
    if tag.lower() in ("html", "body", "div") and _HOCR.search(opening):
        return "hocr"
    if tag == "document" and "abbyy.com" in attributes:
        return "abbyy"
    if tag == "text":
        return "cora" if _CORA.search(opening) else "tei"
    if _TEI_NAMESPACE.search(attributes) or (tag and is_selected):
        return "tei"
    if (
        prolog.strip()
        or tag.lower() == "html"
        or "xmlns" in attributes
        or opening.startswith(("<?xml", "<TEI"))
    ):
        from canon_fst.formats.xml.tree import check_opening

        check_opening(name, opening)
        raise CanonError(
            f"{name}:{prolog.count(chr(10)) + 1}: markup of an unknown kind{f', <{tag}>' if tag else ''}; "
            "name its format with --from, select its text with --only, "
            "or pass --from text to normalize the markup too"
        )
    return None
