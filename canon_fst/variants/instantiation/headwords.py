"""Lemma instantiation: Jurish (2011), section 1.3. Which word of a quotation is its headword?"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from canon_fst.fst.kbest import KBest
from canon_fst.model.folder import Model
from canon_fst.model.spelling import Speller
from canon_fst.text.tokenizer import find_tokens
from canon_fst.variants.data.corpus import form_of, is_word

Integers = NDArray[np.int64]

# Dictionaries mark homographs, morphemes and optional letters: `Bank²`, `ge-niezen`, `sol(e)n`.
_NO_SOUND = re.compile(r"[-\s\d¹²³⁰⁴-⁹()\[\]*·|/,.=⸗]")


class Instance(NamedTuple):
    headword: str
    word: str
    """As the quotation writes it. Empty if none of its words is like the headword."""
    likelihood: float


@dataclass(frozen=True)
class Instantiation:
    instances: list[Instance]
    """One for each quotation."""
    conflations: dict[str, list[str]]
    """For each headword, in lower case: its instances, the commonest first, then the words of its sound."""


class Sounds:
    """The default model's phonetizer. A word in letters that it cannot read stands for itself."""

    def __init__(self) -> None:
        model = Model()
        spelling = model.archive("spelling")
        self._speller = Speller(spelling["transliterate"], spelling["key"])
        self._phonetizer = KBest([model.archive("phonetic")["phonetize"]])
        self._of_keys: dict[str, str] = {}

    def of(self, form: str) -> str:
        letters = _NO_SOUND.sub("", form) or form
        key = self._speller.key(self._speller.transliterate(letters))
        if key not in self._of_keys:
            hits = self._phonetizer.best(key)
            self._of_keys[key] = hits[0][0] if hits else ""
        return self._of_keys[key] or letters


def instantiate(quotations: Iterable[tuple[str, str]], *, least_likelihood: float = 0.0) -> Instantiation:
    """Takes (headword, quotation). Probabilities are estimated from all of them together."""
    numbers: defaultdict[str, int] = defaultdict(count().__next__)
    headwords, lengths, tokens = [], [], list[int]()
    for headword, quotation in quotations:
        words = find_tokens(quotation)[0]
        headwords.append(headword)
        lengths.append(len(words))
        tokens += map(numbers.__getitem__, words)
    words = list(numbers)
    sounds = Sounds()
    sound_numbers: defaultdict[str, int] = defaultdict(count().__next__)
    forms = {word: form_of(word) for word in (*words, *headwords)}
    sound_of = {
        form: sound_numbers[sounds.of(form)] for form in dict.fromkeys(forms.values()) if is_word(form)
    }

    word_sounds, headword_sounds = (
        np.array([sound_of.get(forms[word], -1) for word in column], np.int64)
        for column in (words, headwords)
    )
    token_words, owners = np.array(tokens, np.int64), np.repeat(np.arange(len(lengths)), lengths)
    counted = (word_sounds[token_words] >= 0) & (headword_sounds[owners] >= 0)
    token_words, owners = token_words[counted], owners[counted]
    scores = likelihoods(headword_sounds[owners], word_sounds[token_words], list(sound_numbers))

    # Equation 1.8. Of equally likely words, the first wins.
    hopeful = np.flatnonzero((scores > 0) & (scores >= least_likelihood))
    hopeful = hopeful[np.argsort(-scores[hopeful], kind="stable")]
    best = hopeful[np.unique(owners[hopeful], return_index=True)[1]]
    instances = [Instance(headword, "", 0.0) for headword in headwords]
    for owner, word, score in zip(
        *(column[best].tolist() for column in (owners, token_words, scores)), strict=True
    ):
        instances[owner] = Instance(headwords[owner], words[word], score)

    homophones = defaultdict(set)
    for word, sound in zip(words, word_sounds.tolist(), strict=True):
        if sound >= 0:
            homophones[sound].add(forms[word])
    found: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for headword, word, _ in instances:
        found[headword][forms.get(word, "")] += 1
    conflations = {}
    for headword, counts in found.items():
        alike = sorted(homophones[sound_of.get(forms[headword], -1)] - counts.keys())
        conflations[headword] = [form for form, _ in counts.most_common() if form] + alike
    return Instantiation(instances, conflations)


def likelihoods(lemmas: Integers, instances: Integers, sounds: list[str]) -> NDArray[np.float64]:
    """Equations 1.9 to 1.17, for each token. It is given as its headword's sound and its own, by number."""
    if not len(lemmas):
        return np.zeros(0)
    pairs, of_tokens, joint = np.unique(
        lemmas * len(sounds) + instances, return_inverse=True, return_counts=True
    )
    lemma, instance = np.divmod(pairs, len(sounds))
    expected = np.bincount(lemma, joint)[lemma] * np.bincount(instance, joint)[instance] / len(lemmas)
    information = np.log2(joint / expected)

    spelt = np.array(sounds, object)
    distance = np.fromiter(map(Levenshtein.distance, spelt[lemma], spelt[instance]), np.int64, len(pairs))
    lengths = np.fromiter(map(len, sounds), np.int64)
    farthest = np.minimum(lengths[lemma], lengths[instance]) - 1
    # The formula gives 0/0 for two equal sounds of one phone.
    similarity = np.where(distance == 0, 1, np.maximum(farthest - distance, 0) / np.maximum(farthest, 1))
    return (similarity * (_normalized(information, lemma) + _normalized(information, instance)) / 2)[
        of_tokens
    ]


def _normalized(values: NDArray[np.float64], groups: Integers) -> NDArray[np.float64]:
    """From 0 to 1 within each group. Where all of a group's values are equal, each is the highest."""
    lowest, highest = np.full(groups.max() + 1, np.inf), np.full(groups.max() + 1, -np.inf)
    np.minimum.at(lowest, groups, values)
    np.maximum.at(highest, groups, values)
    span = highest[groups] - lowest[groups]
    return np.divide(values - lowest[groups], span, out=np.ones(len(values)), where=span > 1e-9)
