"""WebLicht's TCF 0.4. Modern forms go into the orthography layer."""

from collections.abc import Iterator

from canon_fst.formats.flow import Flow
from canon_fst.formats.ledger import METADATA, account
from canon_fst.formats.source import Document, Source, Splice
from canon_fst.formats.spacing import is_joined
from canon_fst.formats.xml.tree import (
    Element,
    add_attributes,
    append_child,
    attribute_text,
    escape,
    parse_xml,
)
from canon_fst.text.document import Normalized

_SKELETON = """<?xml version="1.0" encoding="UTF-8"?>
<D-Spin xmlns="http://www.dspin.de/data" version="0.4">
  <MetaData xmlns="http://www.dspin.de/data/metadata"/>
  <TextCorpus xmlns="http://www.dspin.de/data/textcorpus" lang="de">
    <text>{}</text>
  </TextCorpus>
</D-Spin>
"""

# An element of a layer: name, attributes and text.
_Entry = tuple[str, dict[str, str], str]


class Tcf:
    def __init__(self, source: Source) -> None:
        self.tree = parse_xml(source)
        self.flow = Flow()
        root = self.tree.root("TCF", "D-Spin")
        if not (corpora := root.elements("TextCorpus")):
            raise source.error(root.start, "this TCF file has no <TextCorpus> element")
        self.corpus = corpora[0]
        self.tokens = [token for token in self.entries("tokens") if self.tree.text_of(token).strip()]
        sentence_of = {
            name: each for each in self.entries("sentences") for name in each.get("tokenIDs").split()
        }
        sentence = None
        for token in self.tokens:
            if sentence is not (sentence := sentence_of.get(token.get("ID"))):
                self.flow.end_given_sentence()
            self.flow.add_token(self.tree.text_of(token).strip(), (token.content_start, token.content_end))
        if sentence:
            self.flow.end_given_sentence()
        for layer in [] if self.tokens else self.corpus.elements("text"):
            for text in layer.texts():
                self.flow.add_raw(self.tree, (text.start, text.end), text, has_lines=True)
        for part in root.elements():
            if part.name != "TextCorpus":
                self.flow.skip(part, METADATA)
        for layer in self.corpus.elements():
            if layer.name != "tokens":
                self.flow.skip(layer, "other layers")
        self.ledger = account(self.tree, self.flow)

    def entries(self, layer: str) -> list[Element]:
        return [entry for found in self.corpus.elements(layer) for entry in found.elements()]


def write(normalized: Normalized, document: Document, with_ids: bool = False) -> Iterator[str]:
    """What a layer already says about a token stays. `with_ids` numbers tokens and sentences as CAB does."""
    passage = normalized.passage
    if isinstance(document.markup, Tcf):
        tcf = document.markup
    else:
        text = passage.text if passage.is_running_text else " ".join(passage.words)
        tcf = Tcf(Source(document.name, _SKELETON.format(escape(text).replace("&#10;", "\n"))))
    ids = [token.get("ID") or f"canon_w{number}" for number, token in enumerate(tcf.tokens, 1)]
    edits = [add_attributes(token, {"ID": name}) for token, name in zip(tcf.tokens, ids, strict=True)]
    layers: dict[str, list[_Entry]] = {}
    if not tcf.tokens:
        ids = [f"w{number:x}" if with_ids else f"w{number}" for number in range(1, len(passage.words) + 1)]
        layers["tokens"] = [
            ("token", {"ID": name}, word) for name, word in zip(ids, passage.words, strict=True)
        ]
    if not tcf.entries("sentences"):
        sentences = (" ".join(ids[begin:end]) for begin, end in passage.sentences() if begin < end)
        layers["sentences"] = [
            ("sentence", ({"ID": f"s{number:x}"} if with_ids else {}) | {"tokenIDs": members}, "")
            for number, members in enumerate(sentences, 1)
        ]
    annotated = [(name, each) for name, each in zip(ids, normalized.annotations, strict=False) if each.tag]
    layers["lemmas"] = [("lemma", {"tokenIDs": name}, each.lemma) for name, each in annotated]
    if all(layer.get("tagset").lower() == "stts" for layer in tcf.corpus.elements("POStags")):
        layers["POStags"] = [("tag", {"tokenIDs": name}, each.tag) for name, each in annotated]
    layers["orthography"] = list(_corrections(normalized, ids))
    return tcf.tree.edited([*edits, *_additions(tcf, layers)])


def _corrections(normalized: Normalized, ids: list[str]) -> Iterator[_Entry]:
    for index, (word, chosen) in enumerate(zip(normalized.passage.words, normalized.chosen, strict=True)):
        end = index + 1
        while is_joined(normalized, end):
            end += 1
        if chosen.text != word and not is_joined(normalized, index):
            yield "correction", {"tokenIDs": " ".join(ids[index:end]), "operation": "replace"}, chosen.text


def _additions(tcf: Tcf, layers: dict[str, list[_Entry]]) -> Iterator[Splice]:
    prefix, new_layers = tcf.corpus.prefix, ""
    for layer, entries in layers.items():
        covered = {name for entry in tcf.entries(layer) for name in entry.get("tokenIDs").split()}
        markup = "".join(
            f"\n      <{prefix}{name}{attribute_text(attributes)}>{escape(text)}</{prefix}{name}>"
            for name, attributes, text in entries
            if covered.isdisjoint(attributes.get("tokenIDs", "").split())
        )
        if markup and (present := tcf.corpus.elements(layer)):
            yield append_child(present[0], markup)
        elif markup:
            tagset = ' tagset="stts"' if layer == "POStags" else ""
            new_layers += f"\n    <{prefix}{layer}{tagset}>{markup}\n    </{prefix}{layer}>"
    if new_layers:
        yield append_child(tcf.corpus, new_layers)
