"""Letter models of German words, and of what should be left alone: names and foreign words."""

import re
from pathlib import Path

from canon_fst.model.ngram import estimate
from canon_fst.model.ngram_files import write_binary
from lexicon import sources
from lexicon.labels import Mark, labelled_types

_WORDS_PER_SOURCE = {"la": 25_000, "fr": 10_000, "it": 6_000, "en": 6_000}
_GERMAN_WORDS = 80_000
_PLAIN = re.compile("[a-zäöüß]{3,}")
_NAME_GLOSS = re.compile("name|Stadt|Gemeinde|Mythologie|Fluss|Gott")


def write_german_model(path: Path) -> None:
    words = sorted(sources.wiktionary_forms())
    _write(path, words[:: len(words) // _GERMAN_WORDS])


def write_name_model(path: Path) -> None:
    words = [word for word, senses in sources.wiktionary_glosses().items() if _NAME_GLOSS.search(senses[0])]
    _write(path, words + _labelled(Mark.NAME))


def _labelled(mark: Mark) -> list[str]:
    """The keys with this mark that stay as they are."""
    return [
        key
        for key, word, senses in labelled_types()
        if any(sense.mark is mark and word in sense.forms for sense in senses)
    ]


def write_foreign_model(path: Path) -> None:
    words = _labelled(Mark.FOREIGN)
    for language, size in _WORDS_PER_SOURCE.items():
        if language == "la":
            latin = sorted(set(sources.latin_lemmas().values()))
            words += latin[:: max(1, len(latin) // size)]
        else:
            words += list(sources.frequencies(language, "small"))[:size]
    _write(path, words)


def _write(path: Path, words: list[str]) -> None:
    keys = sorted({word.lower() for word in words})
    write_binary(path, estimate((key for key in keys if _PLAIN.fullmatch(key)), order=4, prune=1))
