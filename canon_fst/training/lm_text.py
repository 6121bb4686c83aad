"""Text for a language model, in the tokens that the decoder will ask for."""

import unicodedata
from collections.abc import Iterator, Sequence

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath, display_name, read_lines
from canon_fst.normalize.context.classes import PUNCTUATION
from canon_fst.text.tokenizer import tokenize


def read_sentences(paths: Sequence[StrPath | None], encoding: str | None = None) -> Iterator[list[str]]:
    """Every line end ends a sentence, and a line may hold several."""
    is_empty = True
    for path in paths:
        for line in read_lines(path, encoding):
            passage = tokenize(unicodedata.normalize("NFC", line))
            for begin, end in passage.sentences():
                is_empty = False
                yield [PUNCTUATION.get(word, word) for word in passage.words[begin:end]]
    if is_empty:
        raise CanonError(f"{', '.join(map(display_name, paths))}: no words to learn from")
