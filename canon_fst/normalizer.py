"""The Python API."""

import os
from collections.abc import Iterable, Iterator, Sequence

from canon_fst.formats.plain import text as text_format
from canon_fst.io.files import StrPath
from canon_fst.normalize.explain import explain
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.document import Candidate, Token, merge_short, sentence_passage
from canon_fst.text.passages import text_passages


class Normalizer:
    """Historical German to today's spelling. An instance caches words; use one for each thread.

    `model` is a model folder, `method` one of id, xlit, pho, lev, rw and hmm, and `profile` one of
    early, middle, late and modern (by default it is picked from the text). `language_model` is an
    ARPA or KenLM binary file. `exceptions` are `old<TAB>new` tables that add to the built-in one.
    `keep_case` keeps the original's capitals.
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
    ) -> None:
        tables = (exceptions,) if isinstance(exceptions, str | os.PathLike) else tuple(exceptions)
        self._pipeline = Pipeline(
            Settings(model, method, profile, language_model, tables, keep_case=keep_case)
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
        for passage in merge_short(map(sentence_passage, sentences)):
            chosen = self._pipeline.run(passage).chosen
            for begin, end in passage.sentences():
                yield [candidate.text for candidate in chosen[begin:end]]

    def candidates(self, word: str) -> tuple[Candidate, ...]:
        """A word's candidates out of context, best first."""
        return self._pipeline.analyzer.analyze(word, False, self._pipeline.profile_of([word])).candidates

    def explain(self, word: str) -> str:
        """A report for people on each stage's candidates and the rules that fired."""
        return explain(self._pipeline, word)
