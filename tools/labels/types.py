"""The labelled types, held against the lexicon."""

from collections.abc import Iterator

from canon_fst.model.lexicon import Lexicon
from lexicon.labels import Mark, Sense, labelled_types


def types_with_todays_sense(lexicon: Lexicon) -> Iterator[tuple[str, str, list[Sense]]]:
    """A word of today can always mean itself, although a label may only name what it meant in 1650."""
    for key, word, senses in labelled_types():
        entry, _ = lexicon.look_up(key)
        is_missing = entry and entry.is_word and not any(key == f.lower() for s in senses for f in s.forms)
        yield key, word, [*senses, Sense(Mark.WORD, (word,))] if is_missing else senses
