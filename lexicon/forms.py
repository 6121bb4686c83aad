"""Which forms count as today's German."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import lru_cache
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from canon_fst.io.tables import read_table
from canon_fst.model.lexicon import Kind
from lexicon import sources
from lexicon.kinds import KindJudge

ADDITIONS_TABLE = Path(__file__).with_name("additions.tsv")
OBSOLETE_TABLE = Path(__file__).with_name("obsolete.tsv")

PLAIN = re.compile("[A-ZÄÖÜa-zäöü][a-zäöüß]+")
ADJECTIVE_ENDINGS = ("e", "em", "en", "er", "es")
_SHARP_S = re.compile("(?<=[aeiouäöü])(ß|ss)")
# Letters before an s sound that tell how it is spelt, and how one-sided Wiktionary must be about them.
_STEM_LENGTHS = (5, 4, 3, 2)
_ONE_SIDED = 0.9
_LONGEST_ABBREVIATION = 4
_WEAK_E = re.compile("e([lnr]e[mnrs]?)$")
_DECLINED = ("end", "t", "en", "ig", "lich", "isch", "bar", "sam", "los", "haft")


class Form(NamedTuple):
    lemma: str
    kind: Kind


def modern_forms() -> dict[str, Form]:
    """Wiktionary's forms, and those of simplemma and Wikidata that pass for current spellings."""
    lemmas, nouns = sources.lemmas(), sources.wikidata_nouns()
    listed = {word: lemmas.get(word, word) for word in filter(PLAIN.fullmatch, sources.wiktionary_forms())}
    current = set(listed)
    for word, lemma in _further_forms(current, {noun: noun for noun in sorted(nouns)} | lemmas):
        listed.setdefault(word, lemma)
    kind = KindJudge(listed, current, nouns)
    shared = lru_cache(1000)(Form)  # A lemma's forms stand close together.
    forms = {
        word: shared(lemma, kind(word, lemma)) for word, lemma in sorted(listed.items(), key=itemgetter(0))
    }
    for word, form in dict(_additions()).items():
        forms[word] = form
        if form.kind is Kind.SEEN:
            del forms[word]
    for word, form in list(_derived(forms)):
        forms.setdefault(word, form)
    return forms


def _further_forms(current: set[str], lemmas: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    respell = _SharpS(current)
    changes = [(row["old"], row["new"]) for row in read_table(OBSOLETE_TABLE, ["old", "new"], ["example"])]
    any_change = re.compile("|".join(re.escape(old) for old, _ in changes))
    german, english = sources.frequencies(), sources.frequencies("en", "small")
    tagged = sources.tag_counts()

    @lru_cache(1000)  # A lemma's forms follow one another.
    def is_obsolete(word: str) -> bool:
        if word in current or not any_change.search(lower := word.lower()):
            return False
        successors = [lower.replace(old, new) for old, new in changes if old in lower]
        return any(successor in current or successor.capitalize() in current for successor in successors)

    for word, lemma in lemmas.items():
        if word in current or not PLAIN.fullmatch(word):
            continue
        lower = word.lower()
        is_capitalized_copy = word != lower and lemma[0].islower()
        is_english = english.get(lower, 0) > german.get(lower, 0) and lemma not in current
        is_abbreviation = len(word) <= _LONGEST_ABBREVIATION and word == lemma and lower not in tagged
        if not (
            is_capitalized_copy or is_english or is_abbreviation or is_obsolete(word) or is_obsolete(lemma)
        ):
            yield respell(word), respell(lemma)


class _SharpS:
    """Writes ß or ss as the current forms with the same letters before it do: `Abschluß` → `Abschluss`."""

    def __init__(self, current: set[str]) -> None:
        self._counts = Counter(
            (stem, found[0])
            for word in current
            if "ß" in word or "ss" in word
            for found in _SHARP_S.finditer(word)
            for stem in self._stems(found)
        )

    def __call__(self, word: str) -> str:
        return _SHARP_S.sub(self._spelling, word) if "ß" in word or "ss" in word else word

    def _spelling(self, found: re.Match[str]) -> str:
        # In `Haussegen` and `aussehen` two words meet, and that no stem can tell.
        if found[0] == "ss" and found.string[: found.start()].lower().endswith(("au", "ei", "eu")):
            rest = found.string[found.end() :]
            if len(rest) > 3 and not rest.startswith(("e", "t", "ig", "ung")):
                return found[0]
        for stem in self._stems(found):
            total = self._counts[stem, "ß"] + self._counts[stem, "ss"]
            if total:
                return next((s for s in ("ß", "ss") if self._counts[stem, s] >= _ONE_SIDED * total), found[0])
        return found[0]

    @staticmethod
    def _stems(found: re.Match[str]) -> list[str]:
        before = found.string[: found.start()].lower()
        return list(dict.fromkeys(before[-length:] for length in _STEM_LENGTHS))


def _additions() -> Iterator[tuple[str, Form]]:
    for row in read_table(ADDITIONS_TABLE, ["word"], ["endings", "kind"]):
        if row["kind"] not in ("", *Kind):
            raise row.error(f"the kind must be one of {', '.join(Kind)}")
        for ending in ["", *row["endings"].split()]:
            if not PLAIN.fullmatch(word := row["word"] + ending.strip("-")):
                raise row.error(f"'{word}' is not a word of German letters")
            yield word, Form(row["word"], Kind(row["kind"] or Kind.WORD))


def _derived(forms: Mapping[str, Form]) -> Iterator[tuple[str, Form]]:
    """Regular forms that the lists leave out but that occur in modern text."""
    attested = sources.frequencies()
    for word, form in forms.items():
        if form.kind is not Kind.WORD:
            continue
        if word[0].islower():
            variants = []
            # goldenen → goldnen, unserem → unserm
            if found := _WEAK_E.search(word, max(3, len(word) - 4)):
                variants.append(word[: found.start()] + found[1])
            if word.endswith(("erem", "eren", "elem", "elen")):
                variants.append(word[:-2] + word[-1])
            if len(word) > 5 and word.endswith(_DECLINED):
                variants += [word + ending for ending in ADJECTIVE_ENDINGS]
            for variant in variants:
                if variant.casefold() in attested:
                    yield variant, form
        elif word == form.lemma and word.endswith(("ung", "heit", "keit", "schaft", "ion", "tät")):
            yield word + "en", form
