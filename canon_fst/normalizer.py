"""The Python API."""

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.formats.layout.binding import Binding
from canon_fst.formats.plain import text as text_format
from canon_fst.formats.xml.selection import Selection
from canon_fst.io.files import StrPath, encoded, write_atomically
from canon_fst.jobs.books import normalize_pages
from canon_fst.jobs.loop import Steps, write_document
from canon_fst.normalize.annotation import Annotator
from canon_fst.normalize.explain import explain
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.document import Candidate, Token, merge_short, sentence_passage
from canon_fst.text.passages import text_passages


class Normalizer:
    """Historical German to today's spelling. An instance caches words; use one for each thread.

    `model` is a model folder, `method` one of id, xlit, pho, lev, rw and hmm, and `profile` one of
    early, middle, late, upper-german and modern (by default it is picked from the text, or by `year`).
    `language_model` is an ARPA or KenLM binary file. `exceptions` are `old<TAB>new` tables that add to
    the built-in one. `keep_case` keeps the original's capitals and `keep_syllables` its syllables, and
    the `spelling` de-CH writes no ß.
    """

    def __init__(
        self,
        model: StrPath | None = None,
        *,
        method: str = "hmm",
        profile: str | None = None,
        language_model: StrPath | None = None,
        exceptions: StrPath | Iterable[StrPath] = (),
        keep_case: bool = False,
        year: int | None = None,
        spelling: str = "de-DE",
        keep_syllables: bool = False,
    ) -> None:
        tables = (exceptions,) if isinstance(exceptions, str | os.PathLike) else tuple(exceptions)
        self._pipeline = Pipeline(
            Settings(
                model,
                method,
                profile,
                language_model,
                tables,
                keep_case=keep_case,
                year=year,
                spelling=spelling,
                keep_syllables=keep_syllables,
            )
        )

    def normalize(self, text: str) -> str:
        """Reading text with the spacing and punctuation of `text`."""
        return "".join(text_format.write(self._pipeline.run(passage)) for passage in text_passages([text]))

    def tokens(self, text: str) -> Iterator[Token]:
        """Each token with its offsets, modern form and candidates."""
        for passage in text_passages([text]):
            yield from self._pipeline.run(passage).tokens()

    def normalize_sentences(self, sentences: Iterable[Sequence[str]]) -> Iterator[list[str]]:
        """For text that is already tokenized: one modern form for each token."""
        for passage in merge_short(map(sentence_passage, map(_token_list, sentences))):
            chosen = self._pipeline.run(passage).chosen
            for begin, end in passage.sentences():
                yield [candidate.text for candidate in chosen[begin:end]]

    def normalize_file(
        self,
        path: StrPath,
        output: StrPath,
        *,
        to: str | None = None,
        input_format: str | None = None,
        encoding: str | None = None,
        skip: str | Iterable[str] = (),
        only: str | Iterable[str] = (),
        annotate: bool = False,
    ) -> None:
        """Converts a whole file, as `canon-fst normalize PATH -o OUTPUT` does with the same options."""
        for name, known in ((to, formats.WRITERS), (input_format, formats.READERS)):
            if name and name not in known:
                raise CanonError(f"unknown format '{name}'; choose from {', '.join(known)}")
        if Path(output).is_file() and Path(path).exists() and Path(path).samefile(output):
            raise CanonError(f"{output}: the output would replace the input; choose another name")
        document = formats.read(path, input_format, encoding, Selection.of(skip, only))
        writer = formats.choose_writer(document, to, annotate)
        steps = Steps(self._pipeline, annotator=self._annotator if annotate else None)
        with write_atomically(output) as stream:
            for piece in write_document(document, writer, steps.over(document)):
                stream.write(encoded(piece))

    def normalize_book(self, mets: StrPath, folder: StrPath, *, file_group: str | None = None) -> None:
        """Reads the PAGE or ALTO pages of a METS file as one document, and writes each into `folder`."""
        normalize_pages(Binding(os.fspath(mets), None, file_group, Path(folder)), self._pipeline.settings)

    @cached_property
    def _annotator(self) -> Annotator:
        return Annotator()

    def candidates(self, word: str) -> tuple[Candidate, ...]:
        """A word's candidates out of context, best first."""
        return self._pipeline.analyzer.analyze(word, False, self._pipeline.profile_of([word])).candidates

    def explain(self, word: str) -> str:
        """A report for people on each stage's candidates and the rules that fired."""
        return explain(self._pipeline, word)


def _token_list(sentence: Sequence[str]) -> Sequence[str]:
    """A string is a sequence too, and would be normalized letter by letter."""
    if isinstance(sentence, str):
        raise CanonError(
            f"normalize_sentences takes a list of tokens for each sentence, "
            f"not the string {sentence[:40]!r}; for running text use normalize"
        )
    return sentence
