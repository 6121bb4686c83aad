"""The tokens of a TCF file, and what its layers say about them already.

Sentences come after all tokens, so those are held. The other layers are parsed in parts, and wait on disk.
"""

from collections.abc import Iterable, Iterator
from sys import intern
from typing import NamedTuple

from canon_fst.errors import CanonError
from canon_fst.formats import limits
from canon_fst.formats.corpus.listed import Listed, listed_passages
from canon_fst.formats.flow import Flow
from canon_fst.formats.ledger import METADATA, Ledger
from canon_fst.formats.reading import passages_of
from canon_fst.formats.source import Part, Splice
from canon_fst.formats.xml.parts import Name, xml_parts
from canon_fst.formats.xml.tree import Element, Tree, append_child, parse_xml
from canon_fst.io.spool import Spool
from canon_fst.text.document import Passage

CORPUS = "TextCorpus"
LAYERS = ("tokens", "sentences", "lemmas", "POStags", "orthography")
# Keeps the place of new entries. No XML has this sign.
MARK = "\0"
_ENTRY_DEPTH = 3


class Token(NamedTuple):
    name: str | None
    """None if it has no attribute ID."""
    text: str
    start: int
    end: int


class Tcf:
    def __init__(self, name: str, chunks: Iterable[str]) -> None:
        self.file, self.ledger = Spool(), Ledger(name)
        self.tokens: list[Token] = []
        self.ends: dict[str, Splice] = {}
        """For the corpus and each layer that it has: an edit that appends MARK."""
        self.declaration: list[Splice] = []
        self.prefix, self.has_sentences, self.takes_stts = "", False, True
        self._layers_of: dict[str, int] = {}
        """By a token's ID: a bit for each layer that has it."""
        self._sentence_of: dict[str, int] = {}
        self._texts: list[Flow] = []
        self._characters = 0
        for part in xml_parts(name, chunks, _is_boundary, limits.LONGEST_PAGE, "an element"):
            self._read(part)
        self.ledger.has_read |= any(flow.length for flow in self._texts)
        self.ledger.close()

    def has(self, layer: str, name: str) -> bool:
        return any(self._layers_of.get(each, 0) >> LAYERS.index(layer) & 1 for each in name.split())

    def passages(self) -> Iterator[Passage]:
        return listed_passages(self._listed()) if self.tokens else passages_of(self._texts)

    def _listed(self) -> Iterator[Listed | None]:
        sentence = None
        for name, text, start, end in self.tokens:
            if sentence != (sentence := self._sentence_of.get(name or "")):
                yield None
            yield Listed(text, (start, end))
        if sentence:
            yield None

    def _read(self, part: Part) -> None:
        tree, flow = parse_xml(part.source), Flow()
        root = tree.root("TCF", "D-Spin")
        self.file.add(part.source.text[part.begin : part.end])
        if part.is_first:
            self.declaration = tree.declaring_utf8()
        for child in root.elements():
            if child.name != CORPUS:
                flow.skip(child, METADATA)
            elif CORPUS not in self.ends:
                self.prefix = child.prefix
                for layer in child.elements():
                    self._read_layer(layer, tree, flow, part.offset)
                    if layer.name in LAYERS:
                        self._note_end(layer, part)
                self._note_end(child, part)
        if part.is_last and CORPUS not in self.ends:
            raise part.source.error(root.start, "this TCF file has no <TextCorpus> element")
        self.ledger.enter(tree, flow)
        tree.release()
        limits.check_items(part.source.name, max(len(self.tokens), len(self._layers_of)))
        if self._characters > limits.LONGEST_BOOK:
            raise CanonError(
                f"{part.source.name}: its tokens and their IDs have more than {limits.LONGEST_BOOK:,} "
                "characters; split the document"
            )

    def _note_end(self, element: Element, part: Part) -> None:
        if element.end <= part.end:
            start, end, markup, _ = append_child(element, MARK)
            self.ends.setdefault(element.name, Splice(part.offset + start, part.offset + end, markup))

    def _read_layer(self, layer: Element, tree: Tree, flow: Flow, offset: int) -> None:
        if layer.name == "tokens":
            self._read_tokens(layer, tree, flow, offset)
            return
        flow.skip(layer, "other layers")
        if layer.name == "text" and not (self.tokens or self._texts):
            self._read_text(layer, tree, offset)
        if layer.name == "POStags" and layer.get("tagset").lower() != "stts":
            self.takes_stts = False
        for entry in layer.elements() if layer.name in LAYERS else ():
            self.has_sentences |= layer.name == "sentences"
            for name in map(intern, entry.get("tokenIDs").split()):
                self._characters += 0 if name in self._layers_of else len(name)
                self._layers_of[name] = self._layers_of.get(name, 0) | 1 << LAYERS.index(layer.name)
                if layer.name == "sentences":
                    self._sentence_of[name] = offset + entry.start

    def _read_tokens(self, layer: Element, tree: Tree, flow: Flow, offset: int) -> None:
        for token in layer.elements():
            if text := tree.text_of(token).strip():
                name, start, end = token.attributes.get("ID"), token.content_start, token.content_end
                if name is not None and not name.strip():
                    raise tree.source.error(
                        token.start, "this token's ID is empty, so no layer can refer to it"
                    )
                flow.add(text, (start, end))
                self.tokens.append(
                    Token(name and intern(name.strip()), intern(text), offset + start, offset + end)
                )
                self._characters += len(text) + len(name or "")
                self._texts.clear()

    def _read_text(self, layer: Element, tree: Tree, offset: int) -> None:
        flow = Flow(offset)
        for text in layer.texts():
            flow.add_raw(tree, (text.start, text.end), text, has_lines=True)
        self._texts += [flow] if flow.length else []


def _is_boundary(_own: Name, _attributes: dict[str, str], outer: list[Name]) -> int:
    """A layer's entries, and whatever stands beside or in the layers but the text."""
    return len(outer) <= _ENTRY_DEPTH and not any(name == "text" for _, name in outer)
