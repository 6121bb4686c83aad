"""Layers added to a TCF file, or to a new one. Each waits in a spool until all are complete."""

from collections.abc import Iterable, Iterator
from heapq import merge
from itertools import chain
from operator import attrgetter

from canon_fst.formats.corpus.tcf.reader import CORPUS, LAYERS, MARK, Tcf
from canon_fst.formats.source import Document, Splice, spliced
from canon_fst.formats.spacing import is_joined
from canon_fst.formats.xml.tree import attribute_text, escape
from canon_fst.io.spool import Spool, in_chunks
from canon_fst.text.document import Normalized

_OPENING = """<?xml version="1.0" encoding="UTF-8"?>
<D-Spin xmlns="http://www.dspin.de/data" version="0.4">
  <MetaData xmlns="http://www.dspin.de/data/metadata"/>
  <TextCorpus xmlns="http://www.dspin.de/data/textcorpus" lang="de">
    <text>"""
_CLOSING = """
  </TextCorpus>
</D-Spin>
"""


def write(results: Iterable[Normalized], document: Document, with_ids: bool = False) -> Iterator[str]:
    """What a layer already says about a token stays. `with_ids` numbers tokens and sentences as CAB does."""
    tcf = document.markup if isinstance(document.markup, Tcf) else None
    layers, text = _Layers(tcf, with_ids), Spool()
    for normalized in results:
        passage = normalized.passage
        if not tcf:
            words = " " * bool(layers.token_count and passage.words) + " ".join(passage.words)
            text.add(escape(passage.text if passage.is_running_text else words).replace("&#10;", "\n"))
        layers.add(normalized)
    layers.close()
    if tcf:
        yield from in_chunks(spliced(tcf.file, _edits(tcf, layers)))
    else:
        yield from chain([_OPENING], text, ["</text>"], layers.new(LAYERS), [_CLOSING])


def _edits(tcf: Tcf, layers: "_Layers") -> Iterator[Splice]:
    """In order."""
    added: dict[str, Iterable[str]] = {
        name: layers.entries[name] for name in LAYERS if name in tcf.ends and layers.entries[name]
    }
    if missing := [name for name in LAYERS if name not in tcf.ends and layers.entries[name]]:
        added[CORPUS] = layers.new(missing)
    names = (
        Splice(token.start - 1, token.start - 1, f' ID="{_new_id(number)}"')
        for number, token in enumerate(tcf.tokens)
        if token.name is None
    )
    appended = (
        edit
        for name in sorted(added, key=tcf.ends.__getitem__)
        for edit in _filled(tcf.ends[name], added[name])
    )
    return merge(tcf.declaration, names, appended, key=attrgetter("start"))


def _filled(place: Splice, pieces: Iterable[str]) -> Iterator[Splice]:
    before, _, after = place.text.partition(MARK)
    yield Splice(place.start, place.end, before)
    yield from (Splice(place.end, place.end, piece) for piece in chain(pieces, [after]))


def _new_id(number: int) -> str:
    return f"canon_w{number + 1}"


class _Layers:
    def __init__(self, tcf: Tcf | None, with_ids: bool) -> None:
        self.entries = {name: Spool() for name in LAYERS}
        self.token_count = self._sentence_count = 0
        self._tcf, self._with_ids, self._prefix = tcf, with_ids, tcf.prefix if tcf else ""
        self._is_in_sentence = False

    def add(self, normalized: Normalized) -> None:
        tcf, words = self._tcf, normalized.passage.words
        numbers = range(self.token_count, self.token_count + len(words))
        self.token_count = numbers.stop
        if tcf and tcf.tokens:
            ids = [tcf.tokens[number].name or _new_id(number) for number in numbers]
        else:
            ids = [f"w{number + 1:x}" if self._with_ids else f"w{number + 1}" for number in numbers]
            self.entries["tokens"].extend(
                self._entry("token", {"ID": name}, word) for name, word in zip(ids, words, strict=True)
            )
        if not (tcf and tcf.has_sentences):
            self.entries["sentences"].extend(self._sentences(normalized, ids))
        annotated = [
            ([name], each) for name, each in zip(ids, normalized.annotations, strict=False) if each.tag
        ]
        self._annotate("lemmas", "lemma", ((names, each.lemma) for names, each in annotated))
        if not tcf or tcf.takes_stts:
            self._annotate("POStags", "tag", ((names, each.tag) for names, each in annotated))
        self._annotate("orthography", "correction", _corrections(normalized, ids), operation="replace")

    def close(self) -> None:
        self.entries["sentences"].add(self._sentence_end())

    def new(self, names: Iterable[str]) -> Iterator[str]:
        """Whole layers, as far as they have entries."""
        for name in filter(self.entries.__getitem__, names):
            yield f"\n    <{self._prefix}{name}" + ' tagset="stts"' * (name == "POStags") + ">"
            yield from self.entries[name]
            yield f"\n    </{self._prefix}{name}>"

    def _entry(self, name: str, attributes: dict[str, str], text: str) -> str:
        return (
            f"\n      <{self._prefix}{name}{attribute_text(attributes)}>{escape(text)}</{self._prefix}{name}>"
        )

    def _annotate(
        self, layer: str, name: str, values: Iterable[tuple[list[str], str]], **attributes: str
    ) -> None:
        tcf = self._tcf
        self.entries[layer].extend(
            self._entry(name, {"tokenIDs": " ".join(ids), **attributes}, value)
            for ids, value in values
            if not (tcf and any(tcf.has(layer, each) for each in ids))
        )

    def _sentences(self, normalized: Normalized, ids: list[str]) -> Iterator[str]:
        """A sentence may go on into the next passage."""
        for number, (begin, end) in enumerate(normalized.passage.sentences(), 1):
            if begin < end:
                yield (" " if self._is_in_sentence else self._sentence_start()) + escape(
                    " ".join(ids[begin:end])
                )
            if number <= len(normalized.passage.sentence_ends):
                yield self._sentence_end()

    def _sentence_start(self) -> str:
        self._is_in_sentence, self._sentence_count = True, self._sentence_count + 1
        name = f' ID="s{self._sentence_count:x}"' * self._with_ids
        return f'\n      <{self._prefix}sentence{name} tokenIDs="'

    def _sentence_end(self) -> str:
        was_open, self._is_in_sentence = self._is_in_sentence, False
        return f'"></{self._prefix}sentence>' * was_open


def _corrections(normalized: Normalized, ids: list[str]) -> Iterator[tuple[list[str], str]]:
    for index, (word, chosen) in enumerate(zip(normalized.passage.words, normalized.chosen, strict=True)):
        end = index + 1
        while is_joined(normalized, end):
            end += 1
        if chosen.text != word and not is_joined(normalized, index):
            yield ids[index:end], chosen.text
