"""Appendices A.3 and A.4: every key of the lexicon with its costs, roles and entry."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache

from canon_fst.model.lexicon import NOUN_TAGS, Entry, Kind
from canon_fst.model.lexicon_compiler import Word
from canon_fst.text.alphabet import (
    KEY_LETTERS,
    LINK,
    LOWER,
    LOWER_HEAD,
    NASAL_BAR,
    SPLIT,
    SUFFIX,
    UPPER,
    UPPER_HEAD,
)
from lexicon import compounds, derivation, sources
from lexicon.forms import PLAIN, Form, modern_forms
from lexicon.frequency import FLOOR, form_frequencies, period_counts
from lexicon.old_words import obsolete_keys, with_labels
from lexicon.tagging import guess_tags, tag_shares, with_capital_share

PENALTIES = {Kind.WORD: 0.0, Kind.DOUBTFUL: 2.0, Kind.NAME: 2.0}
COMPOUND_COST = 1.0
# A key is of the first of these that one of its spellings has.
_KINDS = (Kind.WORD, Kind.DOUBTFUL, Kind.NAME)
# Below this a case is left to the case filter.
_LEAST_CASE_SHARE = 0.01
_OPEN_CLASSES = ("NN", "ADJ", "VV")
_RAREST_BEFORE_SPLIT = 16.0
# A rarer word ends other words only by chance.
_RAREST_HEAD = 17.5
_RAREST_SEEN = 1e-7
_PLAIN_NAME = 0.9
_NOUN_OR_NAME = (("NN", 0.7), ("NE", 0.3))
_SEEN = Entry(Kind.SEEN, (("NE", 1),))
_OLD = Entry(Kind.OLD, (("NN", 0.5), ("VVFIN", 0.5)))
_OBSOLETE = Entry(Kind.OBSOLETE, _OLD.tags)
_SUFFIX = Entry(Kind.SEEN, (("NN", 1),))


# A form's text, the form and its frequency. There are millions, and a named tuple is slow to make.
_Spelling = tuple[str, Form, float]


def lexicon_words() -> Iterator[Word]:
    """Sorted by key."""
    forms, old = with_labels(modern_forms(), sources.frequencies())
    obsolete = obsolete_keys(sources.frequencies())
    frequencies = form_frequencies(forms)
    modifiers, suffixes = compounds.modifier_costs(forms, frequencies), compounds.affixes("last")
    counts, stem_penalties = sources.tag_counts(), compounds.penalties()
    seen, stems = _seen_keys(), derivation.stem_costs(forms, frequencies)
    # The sign of a suffix sorts before all letters.
    yield from sorted({word.key: word for word in derivation.suffix_words()}.values())
    spellings = defaultdict(list)
    for spelling in zip(forms, forms.values(), frequencies.values(), strict=True):
        spellings[spelling[0].lower()].append(spelling)

    # Listed first and in their order, the spellings are nearly sorted.
    others = {*modifiers, *suffixes, *seen, *stems, *old, *obsolete}
    counted = {*counts, *period_counts()}
    for key in sorted([*spellings, *others.difference(spellings)]):
        entry, cost, roles = None, 0.0, {}
        if words := spellings.get(key):
            if len(words) == 1 and key not in counted:
                word, form, frequency = words[0]
                entry = _guessed_entry(form.kind, *guess_tags(word, form, forms).items())
            else:
                frequency = sum([frequency for _, _, frequency in words])
                entry = _entry(sorted(words), forms, counts.get(key))
            if entry.tag == "NE":
                entry = _name_or_noun(entry, words, forms)
            cost, roles = -math.log(frequency), _word_roles(entry).copy()
            if cost < _RAREST_BEFORE_SPLIT and entry.is_word:
                roles[SPLIT] = 0
            if cost < _RAREST_HEAD and entry.is_word and len(key) >= compounds.SHORTEST_MEMBER:
                penalty = max(
                    compounds.member_penalty(word, form, math.exp(-cost), stem_penalties)
                    for word, form, _ in words
                )
                roles |= _head_roles(entry, penalty)
        elif key in old or key in obsolete:
            entry, cost = _OBSOLETE if key in obsolete else _OLD, -math.log(seen.get(key, FLOOR))
        elif key in seen:
            entry, cost = _SEEN, -math.log(seen[key])
        if key not in others:
            yield Word(key, cost, entry, roles)
            continue
        if key in suffixes:
            entry = entry or _SUFFIX
            roles[UPPER_HEAD] = suffixes[key] - cost
        if key in modifiers:
            roles[LINK] = modifiers[key] + COMPOUND_COST - cost
        if key in stems:
            roles[SUFFIX] = stems[key] - cost
        yield Word(key, cost, entry, roles)


def _entry(words: list[_Spelling], forms: Mapping[str, Form], counts: Mapping[str, float] | None) -> Entry:
    total = sum([frequency for _, _, frequency in words])
    guesses: dict[str, float] = {}
    for word, form, frequency in words:
        for tag, share in guess_tags(word, form, forms).items():
            guesses[tag] = guesses.get(tag, 0) + share * frequency / total
    kinds = [form.kind for _, form, _ in words]
    kind = kinds[0] if len(kinds) == 1 else min(kinds, key=_KINDS.index)
    printed = period_counts().get(words[0][0].lower())
    if counts or printed:
        return Entry(kind, tag_shares(with_capital_share(guesses, counts or {}, printed)))
    return _guessed_entry(kind, *guesses.items())


def _name_or_noun(entry: Entry, words: list[_Spelling], forms: Mapping[str, Form]) -> Entry:
    if entry.tags[0][1] < _PLAIN_NAME:
        return entry
    # A newspaper treebank knows `Wall` only from `Wall Street`, but a name has no genitive in -es.
    is_inflected = any(forms.get(word + "es", (None,))[0] == word for word, _, _ in words)
    return Entry(Kind.WORD, _NOUN_OR_NAME) if is_inflected and entry.is_word else Entry(Kind.NAME, entry.tags)


@cache
def _guessed_entry(kind: Kind, *guesses: tuple[str, float]) -> Entry:
    """Nine keys in ten were never counted, and they share a few guesses."""
    return Entry(kind, tag_shares(with_capital_share(dict(guesses), {}, None)))


@cache
def _word_roles(entry: Entry) -> dict[str, float]:
    capital = entry.capital_share
    other = sum(share for tag, share in entry.tags if tag not in NOUN_TAGS)
    shares = {UPPER: capital, LOWER: other}
    return {
        role: PENALTIES[entry.kind] - math.log(share)
        for role, share in shares.items()
        if share > _LEAST_CASE_SHARE
    }


def _head_roles(entry: Entry, penalty: float) -> dict[str, float]:
    shares: dict[str, float] = defaultdict(float)
    for tag, share in entry.tags:
        if tag.startswith(_OPEN_CLASSES):
            shares[UPPER_HEAD if tag in NOUN_TAGS else LOWER_HEAD] += share
    return {role: penalty - math.log(min(share, 1)) for role, share in shares.items() if share >= 0.1}


def _seen_keys() -> dict[str, float]:
    """Names, loans and abbreviations of modern text, with some old spellings among them."""
    keys: dict[str, float] = {}
    for word, frequency in sources.frequencies().items():
        if frequency >= _RAREST_SEEN and word.isalpha():
            key = word if PLAIN.fullmatch(word) else without_accents(word)
            if set(key) <= set(KEY_LETTERS):
                keys[key] = keys.get(key, FLOOR) + frequency
    return keys


def without_accents(word: str) -> str:
    """As the key grammar does it, which is not called so that editing it leaves the lexicon alone."""
    decomposed = unicodedata.normalize("NFD", word).replace("\u0303", NASAL_BAR)
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u0307\u0309-\u036f]", "", decomposed))
