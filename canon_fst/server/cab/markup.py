"""TEI, TCF and CoNLL-U as CAB has them, around our own readers and writers."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from canon_fst.formats.source import Document, Source, Splice
from canon_fst.formats.xml.tree import Element, Tree, attribute_text, parse_xml
from canon_fst.server.cab import flat_xml
from canon_fst.server.cab.flat_xml import LINGUISTIC
from canon_fst.server.cab.lines import Json, part_of

# A stretch of the file, and the `moot` that the file has for it.
_Given = tuple[int, int, dict[str, str]]

_GIVEN_ID = re.compile(r"""xml:id\s*=\s*["']([^"']*)""")
_TOKEN_NUMBER = re.compile(r"c*w([0-9a-f]+)")
_NAMESPACE = re.compile(r"""\sxmlns(?::[^\s=]+)?\s*=\s*(?:"[^"]*"|'[^']*')""")
_ROOT = re.compile(r"<([\w:.-]+)[\s/>]")
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)


def is_flat(text: str) -> bool:
    """CAB has used the name `xml` for its flat XML as well as for TEI."""
    root = _ROOT.search(_COMMENT.sub("", text))
    return bool(root and root[1] in ("doc", "sentences"))


def given_analyses(document: Document, text: str, places: list[tuple[int, int]]) -> list[dict[str, str]]:
    """For each token, the modern form, tag and lemma that the file has already."""
    if document.format == "text":
        return [{} for _ in places]
    if document.format.startswith("conllu"):
        given = list(_in_conllu(text, document.markup.columns))
    elif document.format == "tcf":
        given = list(_in_tcf(parse_xml(Source(document.name, text))))
    else:
        given = list(_in_tei(parse_xml(Source(document.name, text))))
    starts, analyses, last = [start for start, _, _ in given], [], None
    for start, _ in places:
        at = bisect_right(starts, start) - 1
        analyses.append(given[at][2] if at >= 0 and at != last and start < given[at][1] else {})
        last = at
    return analyses


def _in_tei(tree: Tree) -> Iterator[_Given]:
    for word in tree.top.outermost("w"):
        yield word.start, word.end, part_of(flat_xml.token_of(tree, word), "moot")


def _in_tcf(tree: Tree) -> Iterator[_Given]:
    corpus = next(tree.top.outermost("TextCorpus"))

    def entries(layer: str) -> Iterator[Element]:
        return (entry for found in corpus.elements(layer) for entry in found.elements())

    layers = {
        key: {entry.get("tokenIDs"): tree.text_of(entry) for entry in entries(layer)}
        for key, layer in (("word", "orthography"), ("tag", "POStags"), ("lemma", "lemmas"))
    }
    for token in entries("tokens"):
        name = token.get("ID")
        moot = {key: values[name] for key, values in layers.items() if name in values}
        # TCF lists only the words that change.
        unchanged = {"word": tree.text_of(token).strip()} if layers["word"] else {}
        yield token.start, token.end, unchanged | moot


def _in_conllu(text: str, columns: tuple[str, ...]) -> Iterator[_Given]:
    lines = re.findall(r"[^\r\n]*(?:\r\n?|\n|\Z)", text)
    for line, end in zip(lines, accumulate(map(len, lines)), strict=True):
        row = dict(zip(columns, line.rstrip("\r\n").split("\t"), strict=False))
        misc = dict(item.partition("=")[::2] for item in row.get("MISC", "").split("|"))
        moot = {"word": misc.get("norm", "_"), "tag": row.get("XPOS", "_"), "lemma": row.get("LEMMA", "_")}
        moot["word"] = re.sub(r"\\([p\\])", lambda sign: "|" if sign[1] == "p" else "\\", moot["word"])
        yield end - len(line), end, {key: value for key, value in moot.items() if value != "_"}


def with_children(linguistic: Source, original: str, tokens: list[Json], style: str) -> Iterator[str]:
    """From TEI with the analyses as attributes of <w> to CAB's own, where they are its children."""
    tree, given_ids = parse_xml(linguistic), set(_GIVEN_ID.findall(original))
    edits = []
    for element in tree.top.descendants():
        name = element.get("xml:id")
        is_ours = bool(name) and name not in given_ids
        if element.name not in ("s", "w") or not (is_ours or "norm" in element.attributes):
            continue
        attributes, children = dict(element.attributes), ""
        if is_ours:
            dropped = ("xml:id", "join", *LINGUISTIC)
            attributes = {"id": name} | {
                key: value for key, value in attributes.items() if key not in dropped
            }
        if "norm" in element.attributes:
            number = _TOKEN_NUMBER.fullmatch(name) if is_ours else None
            own = (
                tokens[int(number[1], 16) - 1]
                if number
                else {"text": tree.text_of(element).strip(), "moot": {}}
            )
            added, children = flat_xml.parts_of(_as_written(own, element), style)
            attributes |= added
            # An earlier analysis gives way to the new one.
            stale = element.elements("moot", *(key for key in own if f"<{key}" in children))
            edits += [Splice(child.start, child.end, "", 1) for child in stale]
        tag = element.prefix + element.name
        closing = f"</{tag}>" * (element.content_start == element.end)
        declared = "".join(_NAMESPACE.findall(linguistic.text, element.start, element.content_start))
        opening = f"<{tag}{declared}{attribute_text(attributes)}>"
        edits.append(Splice(element.start, element.content_start, opening + children + closing))
    return tree.edited(edits)


def _as_written(token: Json, word: Element) -> Json:
    """The attributes count, since they hold what an editor gave, and all tokens of one entity."""
    if "moot" not in token:
        return token
    return token | {"moot": {key: word.get(name) for name, key in reversed(LINGUISTIC.items())}}
