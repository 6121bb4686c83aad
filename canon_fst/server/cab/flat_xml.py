"""CAB's document as XML of nothing but sentences and words: cab-xml, txml, ftxml and ltxml."""

import re
from collections.abc import Iterable, Iterator

from canon_fst.formats.source import read_whole
from canon_fst.formats.xml.tree import Element, Tree, attribute_text, escape, parse_xml
from canon_fst.server.cab.lines import Json, part_of

NAMES = ("cab-xml", "txml", "ftxml", "ltxml")
# TEI's attributes for the members of `moot`.
LINGUISTIC = {"lemma": "lemma", "pos": "tag", "norm": "word"}

# Keys that XML has no name for are left out, and so is what lies deeper than any analysis.
_NAME = re.compile(r"(?!xmlns)[A-Za-z_][A-Za-z0-9_.-]*")
_DEEPEST = 10
_NUMBER = re.compile(r"-?\d{1,15}(\.\d+)?")
_NUMERIC = ("w", "isLatin1", "isLatinExt")


def read(name: str, chunks: Iterable[str]) -> Json:
    tree = parse_xml(read_whole(name, chunks))
    root = tree.root("CAB's XML", "doc", "sentences", "text")
    body = [
        _attributes(sentence) | {"tokens": [token_of(tree, word) for word in sentence.outermost("w")]}
        for sentence in root.outermost("s")
    ]
    if sum(len(sentence["tokens"]) for sentence in body) < len(list(root.outermost("w"))):
        raise tree.source.error(root.start, "a <w> stands outside every <s>")
    if not body and tree.text_of(root).strip():
        raise tree.source.error(root.start, "there is text, but no <s> and <w>; send it as tei or raw")
    return _attributes(root) | {"body": body}


def token_of(tree: Tree, word: Element) -> Json:
    token = _attributes(word) | {child.name: _value(tree, child) for child in word.elements()}
    if "text" not in token:
        token["text"] = token.pop("t") if "t" in token else tree.text_of(word).strip()
    if moot := {key: token.pop(name) for name, key in LINGUISTIC.items() if name in word.attributes}:
        token["moot"] = part_of(token, "moot") | moot
    return token


def _attributes(element: Element) -> Json:
    def typed(name: str, value: str) -> object:
        if name in _NUMERIC and (number := _NUMBER.fullmatch(value)):
            return float(value) if number[1] else int(value)
        return value

    return {name.removeprefix("xml:"): typed(name, value) for name, value in element.attributes.items()}


def _value(tree: Tree, element: Element) -> object:
    children = element.elements()
    if element.attributes:
        return _attributes(element) | {child.name: _value(tree, child) for child in children}
    return [_value(tree, child) for child in children] if children else tree.text_of(element) or []


def write(document: Json, name: str) -> Iterator[str]:
    root = "text" if name == "ltxml" else "doc"
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<{root}{attribute_text(_simple(document))}>\n'
    for sentence in document["body"]:
        yield f" <s{attribute_text(_simple(sentence))}>\n"
        yield from (f"  {_word(token, name)}\n" for token in sentence["tokens"])
        yield " </s>\n"
    yield f"</{root}>\n"


def _word(token: Json, name: str) -> str:
    if name == "ltxml":
        moot = part_of(token, "moot")
        attributes = {"id": str(token["id"])} if "id" in token else {}
        attributes |= {attribute: moot[key] for attribute, key in LINGUISTIC.items() if moot.get(key)}
        return f"<w{attribute_text(attributes)}>{escape(token['text'])}</w>"
    attributes, children = parts_of(token, name)
    return f"<w{attribute_text(attributes)}>{children}</w>"


def parts_of(token: Json, name: str) -> tuple[dict[str, str], str]:
    """The attributes and the children of a <w>. The fast format has `moot` as its only child."""
    attributes = _simple(token)
    if name != "cab-xml":
        attributes = {"t": attributes["text"]} | {
            key: value for key, value in attributes.items() if key not in ("t", "text")
        }
    return attributes, _children({"moot": token.get("moot")} if name == "ftxml" else token, _DEEPEST)


def _simple(value: Json) -> dict[str, str]:
    return {
        key: str(each)
        for key, each in value.items()
        if isinstance(each, str | int | float) and _NAME.fullmatch(key)
    }


def _children(value: Json, depth: int) -> str:
    nested = ((key, each) for key, each in value.items() if isinstance(each, dict | list))
    return "".join(_element(key, each, depth) for key, each in nested if _NAME.fullmatch(key))


def _element(name: str, value: object, depth: int) -> str:
    if not depth or value is None:
        return ""
    attributes = attribute_text(_simple(value)) if isinstance(value, dict) else ""
    if isinstance(value, dict):
        content = _children(value, depth - 1)
    elif isinstance(value, list):
        content = "".join(_element("a", each, depth - 1) for each in value)
    else:
        content = escape(str(value))
    return f"<{name}{attributes}>{content}</{name}>" if content else f"<{name}{attributes}/>"
