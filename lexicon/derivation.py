"""Words that no list has, but that a suffix makes of a listed stem: `träg-lich`, `laster-haftig`."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from canon_fst.io.tables import read_table
from canon_fst.model.lexicon import Entry, Kind
from canon_fst.model.lexicon_compiler import Word
from canon_fst.text.alphabet import LETTERS, LINK, LOWER_HEAD, SUFFIX, UPPER_HEAD
from lexicon.forms import ADJECTIVE_ENDINGS, Form

SUFFIXES_TABLE = Path(__file__).with_name("suffixes.tsv")

# A shorter or rarer stem would be found in other words by chance.
_SHORTEST_STEM, _RAREST_STEM = 4, 2e-7
# What a stem with an umlaut, an inflected form and a degree cost on top of the plain one.
_UMLAUT_COST, _ENDING_COST, _DEGREE_COST = 2.0, 1.0, 3.0
_LAST_BACK_VOWEL = re.compile("(?<![aeiouäöü])(a(?=u)|[aou](?![aeiou]))(?=u?[^aeiouäöü]*(e[lr])?$)")
_UMLAUTS = str.maketrans("aou", "äöü")
_LINKED = ("ung", "keit", "heit", "schaft")


def stem_costs(forms: Mapping[str, Form], frequencies: Mapping[str, float]) -> dict[str, float]:
    paradigms: dict[str, float] = defaultdict(float)
    for (lemma, kind), frequency in zip(forms.values(), frequencies.values(), strict=True):
        if kind is Kind.WORD:
            paradigms[lemma] += frequency
    shares: dict[str, float] = defaultdict(float)
    for lemma, frequency in paradigms.items():
        if frequency < _RAREST_STEM:
            continue
        stem = re.sub("e$" if lemma[0].isupper() else "e$|en$|(?<=e[lr])n$", "", lemma.lower())
        if len(stem) >= _SHORTEST_STEM and set(stem) <= set(LETTERS):
            shares[stem] += frequency
            umlauted = _LAST_BACK_VOWEL.sub(lambda vowel: vowel[0].translate(_UMLAUTS), stem)
            shares[umlauted] += frequency * math.exp(-_UMLAUT_COST)
    return {stem: -math.log(share) for stem, share in shares.items()}


def suffix_words() -> Iterator[Word]:
    for row in read_table(SUFFIXES_TABLE, ["suffix", "cost", "tag", "endings"]):
        suffix, cost, tag = row["suffix"], row.number("cost", 0), row["tag"]
        if not set(suffix) <= set(LETTERS):
            raise row.error("a suffix takes only lower-case German letters")
        yield _word(suffix, cost, tag)
        if row["endings"] == "adjective":
            for degree, extra in (("", 0), ("er", _DEGREE_COST), ("st", _DEGREE_COST)):
                for ending in ADJECTIVE_ENDINGS:
                    yield _word(suffix + degree + ending, cost + _ENDING_COST + extra, "ADJA")
        elif row["endings"] != "-":
            yield from (_word(suffix + ending, cost + _ENDING_COST, tag) for ending in row["endings"].split())
        if suffix.endswith(_LINKED):
            yield Word(f"{SUFFIX}{suffix}s", cost + _DEGREE_COST, None, {LINK: 0})


def _word(form: str, cost: float, tag: str) -> Word:
    role = UPPER_HEAD if tag == "NN" else LOWER_HEAD
    return Word(SUFFIX + form, cost, Entry(Kind.WORD, ((tag, 1),)), {role: 0})
