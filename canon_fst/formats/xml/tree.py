"""XML as a tree that knows where each node stands in the file.

Expat is used directly because ElementTree and lxml keep no offsets and do not write a file back as it was.
"""

import html
import html.entities
import re
from collections.abc import Iterable, Iterator
from typing import Any
from xml.parsers import expat

import cython

from canon_fst.errors import CanonError
from canon_fst.formats.limits import check_markup
from canon_fst.formats.source import Source, Splice

DEEPEST_NESTING = 200
LONGEST_ENTITY = 1000

REFERENCE = re.compile(r"&([^\s&;<]+);")
_ATTRIBUTE = re.compile(r"""\s([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_ENCODING = re.compile(r"""<\?xml[^>]*?encoding\s*=\s*["'](?!utf-8["'])([^"']+)""", re.IGNORECASE)
_PREDEFINED = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
    | {chr(code): "\ufffd" for code in (*range(32), 0xFFFE, 0xFFFF)}
    | {sign: f"&#{ord(sign)};" for sign in "\t\n\r"}
)


class Element:
    def __init__(
        self,
        name: str,
        attributes: dict[str, str],
        start: int,
        content_start: int,
        namespace: str = "",
        prefix: str = "",
    ) -> None:
        self.name, self.attributes, self.namespace = name, attributes, namespace
        self.prefix = prefix
        """With its colon, to be put before the names of new elements."""
        self.start, self.content_start = start, content_start
        self.content_end = self.end = self.index = 0
        self.parent: Element | None = None
        self.children: list[Element | Text] = []

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "")

    def elements(self, *names: str) -> list["Element"]:
        """The child elements, or those with one of the names."""
        return [
            node for node in self.children if isinstance(node, Element) and (not names or node.name in names)
        ]

    def outermost(self, *names: str) -> Iterator["Element"]:
        for child in self.elements():
            if child.name in names:
                yield child
            elif child.children:
                yield from child.outermost(*names)

    def descendants(self) -> Iterator["Element"]:
        for child in self.elements():
            yield child
            yield from child.descendants()

    def lineage(self) -> Iterator["Element"]:
        element: Element | None = self
        while element:
            yield element
            element = element.parent

    def texts(self) -> Iterator["Text"]:
        for child in self.children:
            if isinstance(child, Text):
                yield child
            else:
                yield from child.texts()


class Text:
    def __init__(self, parent: Element, index: int, start: int, end: int, is_cdata: bool = False) -> None:
        self.parent, self.index, self.start, self.end, self.is_cdata = parent, index, start, end, is_cdata


class Tree:
    """Grows by `open`, `close` and `add_text`, which a parser calls."""

    def __init__(self, source: Source) -> None:
        check_markup(source)
        self.source = source
        self.entities = dict(_PREDEFINED)
        self.top = self.current = Element("", {}, 0, 0)
        self.has_prolog = False
        """Whether what stands outside the root is declarations, as in XML, and not text."""
        self._depth = 0

    def open(self, element: Element) -> None:
        self._depth += 1
        if self._depth > DEEPEST_NESTING:
            raise self.source.error(element.start, f"elements are nested more than {DEEPEST_NESTING} deep")
        element.parent, element.index = self.current, len(self.current.children)
        self.current.children.append(element)
        self.current = element

    def close(self, content_end: cython.Py_ssize_t, end: cython.Py_ssize_t) -> None:
        self.current.content_end, self.current.end = content_end, end
        self.current = self.current.parent or self.top
        self._depth -= 1

    def add_text(
        self, start: cython.Py_ssize_t, end: cython.Py_ssize_t, is_cdata: cython.bint = False
    ) -> None:
        if start < end:
            self.current.children.append(Text(self.current, len(self.current.children), start, end, is_cdata))

    def release(self) -> None:
        """Ends the tree's use. Its cycles would otherwise wait for the collector, which seldom runs."""
        waiting = [self.top]
        while waiting:
            element: Element = waiting.pop()
            waiting += [child for child in element.children if isinstance(child, Element)]
            element.children.clear()

    def root(self, kind: str, *names: str) -> Element:
        root = self.top.elements()[0]
        if root.name not in names:
            raise self.source.error(root.start, f"not {kind}: the root is <{root.name}>, not <{names[0]}>")
        return root

    def resolve(self, reference: re.Match[str]) -> str:
        return _resolve(reference, self.entities)

    def text_of(self, element: Element) -> str:
        parts = ((self.source.text[node.start : node.end], node.is_cdata) for node in element.texts())
        return "".join(raw if is_cdata else REFERENCE.sub(self.resolve, raw) for raw, is_cdata in parts)

    def text_places(self, attributes: tuple[str, ...]) -> list[tuple[int, int]]:
        """Of all text but white space, between tags and in the attributes with these names."""
        places, waiting = [], [self.top]
        text: str = self.source.text
        while waiting:
            element: Element = waiting.pop()
            for name in attributes:
                if name in element.attributes:
                    places.append(self.attribute_span(element, name))
            for child in element.children:
                if isinstance(child, Element):
                    waiting.append(child)
                elif (element is not self.top or not self.has_prolog) and not text[
                    child.start : child.end
                ].isspace():
                    places.append((child.start, child.end))
        return sorted(places)

    def first_character(self, text: Text) -> str:
        reference = None if text.is_cdata else REFERENCE.match(self.source.text, text.start)
        return self.resolve(reference)[:1] if reference else self.source.text[text.start]

    def attribute_span(self, element: Element, name: str) -> tuple[int, int]:
        text, start, end = self.source.text, element.start, element.content_start
        if self.has_prolog and name in element.attributes and text.count(name, start, end) == 1:
            at = text.find(name, start, end) + len(name)
            if text.startswith('="', at):
                return at + 2, text.find('"', at + 2)
        for found in _ATTRIBUTE.finditer(text, start, end):
            if found[1] == name:
                return found.span(found.lastindex or 0)
        return element.start, element.start

    def indent_of(self, element: Element) -> str:
        """The white space before an element, to set a new sibling like it."""
        before = self.source.text[max(0, element.start - 200) : element.start]
        return before[len(before.rstrip(" \t\r\n")) :]

    def declaring_utf8(self) -> list[Splice]:
        """The output is UTF-8, and its declaration must say so."""
        declared = _ENCODING.match(self.source.text)
        return [Splice(*declared.span(1), "UTF-8")] if declared else []

    def edited(self, edits: Iterable[Splice]) -> Iterator[str]:
        return self.source.edited([*self.declaring_utf8(), *edits])


def _resolve(reference: re.Match[str], entities: dict[str, str]) -> str:
    name = reference[1]
    return entities[name] if name in entities else html.unescape(reference[0])


def escape(text: str) -> str:
    return text.translate(_ESCAPES)


def attribute_text(attributes: dict[str, str]) -> str:
    return "".join(f' {name}="{escape(value)}"' for name, value in attributes.items())


def add_attributes(element: Element, attributes: dict[str, str]) -> Splice:
    """Those that the element has already keep their values."""
    position = element.content_start - (2 if element.content_start == element.end else 1)
    new = {name: value for name, value in attributes.items() if name not in element.attributes}
    return Splice(position, position, attribute_text(new))


def append_child(element: Element, markup: str) -> Splice:
    if element.content_start == element.end:
        return Splice(element.end - 2, element.end, f">{markup}</{element.prefix}{element.name}>")
    position = children[-1].end if (children := element.elements()) else element.content_end
    return Splice(position, position, markup)


def parse_xml(source: Source) -> Tree:
    return _Parser(source).parse(is_whole=True)


def check_opening(name: str, opening: str) -> None:
    """Raises if the first part of a file is already malformed."""
    if opening.lstrip().startswith("<?xml"):
        _Parser(Source(name, opening)).parse(is_whole=False)


class CheckedParser:
    """Expat with the rules for entities, and errors that say where they are."""

    def __init__(self, name: str, first_line: int = 1) -> None:
        self.name, self.entities = name, dict(_PREDEFINED)
        self._first_line = first_line
        self._length = self._expanded = 0
        self._data = b""
        self._names: dict[str, tuple[str, str, str]] = {}
        self._with_markup: set[str] = set()
        parser = expat.ParserCreate("utf-8", "\x01")
        self.expat: Any = parser
        parser.namespace_prefixes = parser.specified_attributes = True
        parser.StartElementHandler = self.start
        parser.EndElementHandler = self.end
        parser.EntityDeclHandler = self._declare
        parser.EndDoctypeDeclHandler = self._count_expansions
        parser.ExternalEntityRefHandler = self._refuse_external
        parser.SkippedEntityHandler = self._refer
        # Setting this handler, even to none, makes expat report entities in text instead of expanding them.
        parser.DefaultHandler = None

    def start(self, name: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, name: str) -> None:
        raise NotImplementedError

    def unclosed(self) -> str:
        """The name of the innermost open element."""
        raise NotImplementedError

    def feed(self, data: bytes, is_last: bool) -> None:
        self._length, self._data = self._length + len(data), data
        self._count_expansions()
        try:
            self.expat.Parse(data, is_last)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if self.unclosed() and cause in ("mismatched tag", "no element found"):
                cause = f"<{self.unclosed()}> is not closed"
            raise self.error(f"malformed XML at column {error.offset + 1}: {cause}") from None

    def split(self, name: str) -> tuple[str, str, str]:
        """Namespace, local name and prefix."""
        if name not in self._names:
            namespace, _, rest = (name if "\x01" in name else "\x01" + name).partition("\x01")
            local, _, prefix = rest.partition("\x01")
            self._names[name] = namespace, local, prefix and prefix + ":"
        return self._names[name]

    def error(self, cause: str) -> CanonError:
        return CanonError(f"{self.name}:{self._first_line - 1 + self.expat.CurrentLineNumber}: {cause}")

    def _declare(self, name: str, is_parameter: int, value: str | None, *_: object) -> None:
        if is_parameter or value is None:
            return
        length, inner = len(value), REFERENCE.findall(value)
        for other in inner:
            if other not in self.entities and not other.startswith("#"):
                raise self.error(f"the entity &{name}; uses &{other};, which is not declared before it")
            length += len(self.entities.get(other, ""))
        if length > LONGEST_ENTITY:
            raise self.error(f"the entity &{name}; expands to more than {LONGEST_ENTITY} characters")
        if "<" in value or self._with_markup.intersection(inner):
            self._with_markup.add(name)
        self.entities.setdefault(name, REFERENCE.sub(lambda found: _resolve(found, self.entities), value))

    def _refuse_external(
        self, _context: str | None, _base: str | None, address: str | None, *_: object
    ) -> int:
        raise self.error(f"the external entity '{address}' is never fetched; put its text into the document")

    def _refer(self, name: str, is_parameter: int) -> None:
        if name in self._with_markup:
            raise self.error(f"the entity &{name}; holds markup; expand it first, as xmllint --noent does")
        if not is_parameter and name not in self.entities and f"{name};" not in html.entities.html5:
            raise self.error(f"the entity &{name}; is not declared in the file, and no DTD is ever fetched")

    def _count_expansions(self) -> None:
        """Before expat comes to them, since it expands those in attributes without asking."""
        if len(self.entities) > len(_PREDEFINED):
            found = REFERENCE.finditer(self._data.decode(errors="replace"))
            self._expanded += sum(len(self.entities.get(each[1], "")) for each in found)
        if self._expanded > self._length + 1000 * LONGEST_ENTITY:
            raise self.error("entities expand to far more text than the file holds")


class _Parser(CheckedParser):
    """Text is whatever lies between two pieces of markup, so expat need not report it."""

    def __init__(self, source: Source) -> None:
        super().__init__(source.name, source.first_line)
        self._text, self._tree = source.text, Tree(source)
        self._tree.has_prolog, self._tree.entities = True, self.entities
        self._bytes = source.text.encode(errors="replace")
        self._byte = self._character = self._markup_end = 0
        self.expat.CommentHandler = lambda _: self._pass_over("<!--", "-->")
        self.expat.ProcessingInstructionHandler = lambda *_: self._pass_over("<?", "?>")
        self.expat.StartCdataSectionHandler = self._cdata

    def parse(self, is_whole: bool) -> Tree:
        try:
            self.feed(self._bytes, is_whole)
        finally:
            self.expat = None  # Its handlers point back here, which would keep the bytes alive.
        return self._tree

    def unclosed(self) -> str:
        return self._tree.current.name

    def _reach_markup(self) -> cython.Py_ssize_t:
        """Expat counts bytes. Every character has one that is not of the form 10xxxxxx."""
        byte: cython.Py_ssize_t = self.expat.CurrentByteIndex
        while self._byte < byte:
            value: cython.uchar = self._bytes[self._byte]
            self._character += value & 0xC0 != 0x80
            self._byte += 1
        self._tree.add_text(self._markup_end, self._character)
        return self._character

    def _tag_end(self, start: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Expat has checked the tag."""
        quote: cython.Py_UCS4 = " "
        while True:
            sign: cython.Py_UCS4 = self._text[start]
            start += 1
            if quote != " ":
                quote = " " if sign == quote else quote
            elif sign == ">":
                return start
            elif sign in "\"'":
                quote = sign

    def start(self, name: str, attributes: dict[str, str]) -> None:
        start = self._reach_markup()
        self._markup_end = self._tag_end(start)
        for key in [key for key in attributes if "\x01" in key]:
            _, local, prefix = self.split(key)
            attributes[prefix + local] = attributes.pop(key)
        namespace, local, prefix = self.split(name)
        self._tree.open(Element(local, attributes, start, self._markup_end, namespace, prefix))

    def end(self, _name: str) -> None:
        content_start = self._tree.current.content_start
        if self._text[content_start - 2] == "/":
            self._tree.close(content_start, content_start)
        else:
            start = self._reach_markup()
            self._markup_end = self._tag_end(start)
            self._tree.close(start, self._markup_end)

    def _pass_over(self, opener: str, closer: str) -> int:
        start = self._reach_markup() + len(opener)
        self._markup_end = self._text.find(closer, start) + len(closer)
        return start

    def _cdata(self) -> None:
        start = self._pass_over("<![CDATA[", "]]>")
        self._tree.add_text(start, self._markup_end - len("]]>"), is_cdata=True)
