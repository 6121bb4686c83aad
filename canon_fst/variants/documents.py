"""Documents in and out. Where words are replaced, all else stays as it is."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.formats.source import Splice, spliced
from canon_fst.io.files import StrPath
from canon_fst.text.document import Passage
from canon_fst.text.tokenizer import ADDRESS
from canon_fst.variants.generate.simplification import Simplifier

_ADDRESS = re.compile(ADDRESS)


def read_passages(
    paths: Iterable[StrPath | None], format_name: str | None, encoding: str | None
) -> Iterator[Passage]:
    """From any format that `normalize` reads."""
    for path in paths:
        yield from formats.read(path, format_name, encoding, keeps_parts=False).passages


def read_plain(
    paths: Iterable[StrPath | None], format_name: str | None, encoding: str | None
) -> Iterator[Passage]:
    for path in paths:
        document = formats.read(path, format_name, encoding)
        if document.markup:
            raise CanonError(
                f"{document.name}: is {document.format}, but words are replaced only in text and tsv; "
                "`canon-fst normalize --to tsv` lists a document's tokens"
            )
        yield from document.passages


def sentences_of(passages: Iterable[Passage]) -> list[list[str]]:
    return [passage.words[begin:end] for passage in passages for begin, end in passage.sentences()]


def read_vocabulary(path: StrPath, encoding: str | None = None) -> list[str]:
    """One word a line; further columns are ignored."""
    words = [word.strip() for passage in read_passages([path], "tsv", encoding) for word in passage.words]
    if not any(words):
        raise CanonError(f"{path}: holds no word")
    return words


def variant_table(
    passages: list[Passage], find: Callable[[list[list[str]]], list[list[list[str]]]]
) -> Iterator[str]:
    """Token input comes back line for line."""
    found = iter(find(sentences_of(passages)))
    for passage in passages:
        for number, (begin, end) in enumerate(passage.sentences()):
            for word, variants in zip(passage.words[begin:end], next(found), strict=True):
                yield "\t".join([word, *variants]) + "\n"
            if number < len(passage.sentence_ends):
                yield "\n"


def simplified(passages: Iterable[Passage], simplifier: Simplifier) -> Iterator[str]:
    for passage in passages:
        spans = zip(passage.starts, passage.ends, strict=True)
        yield _spliced(passage, (simplifier.simplify(passage.text[start:end]) for start, end in spans))


def substituted(
    passages: list[Passage], substitute: Callable[[list[list[str]]], list[list[str]]]
) -> Iterator[str]:
    """A word that is broken at a line end stays."""
    new = chain.from_iterable(substitute(sentences_of(passages)))
    for passage in passages:
        tokens = zip(passage.words, passage.starts, passage.ends, strict=True)
        yield _spliced(
            passage, [passage.text[start:end].replace(word, next(new), 1) for word, start, end in tokens]
        )


def _spliced(passage: Passage, tokens: Iterable[str]) -> str:
    edits = (
        Splice(start, end, token)
        for start, end, token in zip(passage.starts, passage.ends, tokens, strict=True)
        if token != passage.text[start:end] and not _ADDRESS.fullmatch(passage.text, start, end)
    )
    return "".join(spliced([passage.text], edits))
