"""How common each cased form is in the prints of 1600 to 1900."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from canon_fst.model.lexicon import Kind
from lexicon import sources
from lexicon.forms import Form

# Made by `python -m tools.count`: key, weighted count, and the counts with a capital and without.
COUNTS_TABLE = Path(__file__).with_name("counts.tsv.xz")

FLOOR = 3e-9
# What a form that was not counted inherits from the rest of its paradigm.
_PARADIGM_SHARE = 0.002
_MOST_INHERITED = 3e-7
_NAME_CLAIM = 0.05
# Today's frequency orders the words that the library lacks, but cannot lift one above those it has.
_TODAY_SHARE, _MOST_FROM_TODAY = 0.2, 6e-8


class Count(NamedTuple):
    total: int
    large: int
    small: int


@cache
def period_counts() -> dict[str, Count]:
    rows = map(str.split, sources.packed_lines(COUNTS_TABLE))
    return {key: Count(*map(int, counts)) for key, *counts in rows}


def form_frequencies(forms: Mapping[str, Form]) -> dict[str, float]:
    """In the order of `forms`."""
    frequency_today, counts = _today(forms), period_counts()
    size = sum(count.total for count in counts.values())
    printed = [word for word in forms if word.lower() in counts]
    today = {word: frequency_today(word, forms[word].lemma) for word in printed}
    keys: dict[str, float] = defaultdict(float)
    for word in printed:
        keys[word.lower()] += today[word]
    counted, paradigms = {}, defaultdict[str, float](float)
    for word in printed:
        counted[word] = counts[word.lower()].total / size * today[word] / keys[word.lower()]
        paradigms[forms[word].lemma] += counted[word]
    inherited = _inherited(paradigms)
    return {
        word: counted.get(word, 0)
        + inherited.get(lemma, 0)
        + min(_TODAY_SHARE * frequency_today(word, lemma), _MOST_FROM_TODAY)
        + FLOOR
        for word, (lemma, _) in forms.items()
    }


def _inherited(paradigms: Mapping[str, float]) -> dict[str, float]:
    return {lemma: min(_PARADIGM_SHARE * total, _MOST_INHERITED) for lemma, total in paradigms.items()}


def _today(forms: Mapping[str, Form]) -> Callable[[str, str], float]:
    """Gives the frequency of a form with its lemma. A table of all forms would be slow to fill.

    wordfreq folds case and ß, so `Maße` and `Masse` must share one figure.
    """
    folded = sources.frequencies()
    homographs = defaultdict(list)
    for word in forms:
        if (key := word.casefold()) in folded:
            homographs[key].append(word)
    paradigms: dict[str, float] = defaultdict(float)
    for key, words in homographs.items():
        if len(words) == 1 or len({forms[word].lemma for word in words}) == 1:
            paradigms[forms[words[0]].lemma] += folded[key]

    endings = _sharp_s_endings()

    def shares(words: list[str]) -> list[float]:
        """First between ß and ss, by the words that end in each; then between the cases, by paradigm."""
        # The root tempers a verb's many forms against a noun's few.
        claims = {word: (paradigms.get(forms[word].lemma, 0) + FLOOR) ** 0.5 * trust(word) for word in words}
        spellings = defaultdict(list)
        for word in words:
            spellings[word.lower()].append(word)
        weights = {lower: (1 + endings[lower]) * max(map(trust, cased)) for lower, cased in spellings.items()}
        return [
            weights[word.lower()]
            / sum(weights.values())
            * claims[word]
            / sum(map(claims.__getitem__, spellings[word.lower()]))
            for word in words
        ]

    def trust(word: str) -> float:
        return 1 if forms[word].kind is Kind.WORD else _NAME_CLAIM

    own = {
        word: folded[key] * share
        for key, words in homographs.items()
        for word, share in zip(words, shares(words) if len(words) > 1 else [1.0], strict=True)
    }
    inherited = _inherited(paradigms)
    return lambda word, lemma: own.get(word, 0) + inherited.get(lemma, 0) + FLOOR


def _sharp_s_endings() -> Counter[str]:
    """How many longer words end in each string with ß or ss: many in `straße`, few in `strasse`."""
    words = (word for word in sources.wiktionary_forms() if "ß" in word or "ss" in word)
    return Counter(word[cut:] for word in words for cut in range(2, len(word) - 2))
