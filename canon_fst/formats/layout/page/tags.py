"""The attribute `custom`, in which Transkribus keeps order, structure and tags on stretches of text."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from canon_fst.formats.xml.tree import Element

_TAG = re.compile(r"(?<![\w-])([\w-]++)\s*+\{([^{}]*+)\}")
_EXTENT = re.compile(r"(?<![\w-])(offset|length)(\s*:\s*)\d{1,9}")
_ESCAPE = re.compile(r"\\u((?![dD][89a-fA-F])[0-9a-fA-F]{4})")


class Tag(NamedTuple):
    name: str
    properties: dict[str, str]
    start: int
    end: int


def custom(element: Element, name: str, key: str) -> str:
    found = (_properties(tag[2]) for tag in _TAG.finditer(element.get("custom")) if tag[1] == name)
    return next(found, {}).get(key, "")


def tags(element: Element, text: str) -> Iterator[Tag]:
    """Those that lie inside the element's text."""
    if "offset" in element.get("custom"):
        offsets = _offsets(text)
        yield from filter(None, (_tag(found, offsets) for found in _TAG.finditer(element.get("custom"))))


def moved_tags(element: Element, text: str, results: Sequence[str]) -> str:
    """The attribute for a text whose characters have become `results`."""
    offsets, new = _offsets(text), [0, *accumulate(map(_width, results))]

    def move(found: re.Match[str]) -> str:
        if not (tag := _tag(found, offsets)):
            return found[0]
        # The space that splits a word is no part of a tag on its first half.
        spare = int(results[tag.end - 1].endswith(" ") and text[tag.end - 1] != " ") if tag.end else 0
        values = {"offset": new[tag.start], "length": max(0, new[tag.end] - new[tag.start] - spare)}
        return _EXTENT.sub(lambda extent: f"{extent[1]}{extent[2]}{values[extent[1]]}", found[0])

    return _TAG.sub(move, element.get("custom"))


def _properties(body: str) -> dict[str, str]:
    pairs = (part.partition(":") for part in body.split(";"))
    return {
        key.strip(): _ESCAPE.sub(lambda code: chr(int(code[1], 16)), value).strip() for key, _, value in pairs
    }


def _width(text: str) -> int:
    """Transkribus counts as Java does, in UTF-16."""
    return len(text) + sum(sign > "\uffff" for sign in text)


def _offsets(text: str) -> dict[int, int]:
    return {offset: at for at, offset in enumerate(accumulate(map(_width, text), initial=0))}


def _tag(found: re.Match[str], offsets: dict[int, int]) -> Tag | None:
    properties = _properties(found[2])
    extent = [properties.get(key, "") for key in ("offset", "length")]
    if not all(value.isdecimal() and len(value) < 10 for value in extent):
        return None
    start, length = map(int, extent)
    if start not in offsets or start + length not in offsets:
        return None
    return Tag(found[1], properties, offsets[start], offsets[start + length])
