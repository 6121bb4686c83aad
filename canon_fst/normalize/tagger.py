"""HanTa, which was trained on newspapers, with what it lacks for old texts: words, and checks on lemmas."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from canon_fst.errors import missing_extra
from canon_fst.io.tables import read_table
from canon_fst.model.folder import Model
from canon_fst.model.lexicon import Entry, Lexicon

WORDS = Path(__file__).with_name("tagger_words.tsv")

# HanTa's own refinements of STTS, and TIGER's name for PAV.
_STTS = {"NNA": "NN", "NNI": "NN", "PROAV": "PAV", "$(": "$("}
_NO_BRACKETS = str.maketrans("", "", "()")
_ENDINGS = ("e", "em", "en", "er", "es")
_PREPOSITIONS = "an|auf|aus|bei|durch|ein|für|gegen|in|innen|mit|nach|neben|ob|über|um|unter|von|vor|wider|zu"
# Ways to form words that have gone out of use, and the tags that they lead to.
_FORMATIONS = (
    (re.compile(f"(dar?|hier?)({_PREPOSITIONS})|de(r|ro|ss?|ssent|rent)(wegen|halben?)"), ("PAV",)),
    (re.compile(f"wor?({_PREPOSITIONS})"), ("PWAV",)),
    (re.compile(".{3,}(erlei|erhand)"), ("PIAT", "PIS")),
    (re.compile(".{3,}(mah?l|mah?ls|mah?len|wärts|enteils|falls|ermaßen|ergestalt|halben|dings)"), ("ADV",)),
)
# Where an old form lacks an e: `eigne`, `verlornen`, `größern`.
_SYNCOPES = (re.compile("(?<=[^aeiouäöü])(?=[nr]e[mnrs]?$)"), re.compile("(?<=e[rl])(?=[mn]$)"))
_OLD_SHARP_S = re.compile("ss(?![aeiouäöü])")
_UNINFLECTED = ("ADV", "PAV", "PWAV", "FM", "XY", "TRUNC", "ITJ", "KO", "PTK", "APPO", "APZR", "$")
_NOUN_ENDINGS = ("", "e", "n", "s", "en", "es", "er", "ern", "ens")
# Natural logs: a rare word's probability, what a listed tag loses against the one before it, and what the
# lexicon's tags gain against the tagger's where the two have nothing in common.
_RARE, _NEXT_TAG = -13.0, 1.0
_LEXICON_LEAD = 1.0
_SHORTEST_HEAD = 5
_WORDS_CACHED = 200_000


class Tagger:
    """Tags are those of STTS."""

    def __init__(self) -> None:
        try:
            from HanTa import HanoverTagger
        except ImportError:
            raise missing_extra("--annotate", "annotate") from None
        # Given a bare name, HanTa would unpickle a file of that name from the working directory.
        path = Path(HanoverTagger.__file__).with_name("morphmodel_ger.pgz")
        self._hanta: Any = HanoverTagger.HanoverTagger(str(path))
        model = Model()
        self._lexicon = Lexicon(model.archive("lexicon")["lexicon"], model.file("entries.tsv"))
        numbers = {
            name: number for name, number in self._hanta.tag2int.items() if number in self._hanta.LP_wtag
        }
        self._numbers = {
            _stts(name): number for name, number in numbers.items() if name not in ("NNA", "NNI")
        }
        self._listed: dict[str, list[str]] = {}
        self._lemmas: dict[tuple[str, str], str] = {}
        for row in read_table(WORDS, ["forms", "tags"], ["lemma"]):
            for form in _forms(row["forms"]):
                self._listed.setdefault(form, []).extend(row["tags"].split())
                self._lemmas |= {(form, tag): row["lemma"] or form for tag in row["tags"].split()}
        for form in self._listed:
            if form.endswith("."):  # In newspapers, it is short for something else.
                self._hanta.cache.pop(form, None)
        # HanTa calls this for each word that it has not seen.
        self._guess, self._hanta.analyze_forward = (
            self._hanta.analyze_forward,
            lru_cache(_WORDS_CACHED)(self._unseen),
        )
        self.lemma = lru_cache(_WORDS_CACHED)(self._lemma)

    def tags(self, words: list[str]) -> list[str]:
        return list(map(_stts, self._hanta.tag_sent(words, taglevel=0)))

    def readings(self, word: str, margin: float) -> list[str]:
        """Out of context: the tags that are at most `margin` less likely than the best, in natural logs."""
        scored = self._hanta.tag_word(word, margin)
        return [_stts(tag) for tag, score in scored if score >= scored[0][1] - margin]

    def _unseen(self, word: str) -> list[tuple[int, float]]:
        """Each tag's number with the log of its joint probability with the word."""
        entry = self._entry(word)
        tags = self._listed.get(word) or next(
            (tags for form, tags in _FORMATIONS if form.fullmatch(word)), ()
        )
        if tags:
            listed = [(self._numbers[tag], _RARE - rank * _NEXT_TAG) for rank, tag in enumerate(tags)]
            # With a capital it may still be a noun: `Denkmals`, `Stunden`.
            return listed + [(self._numbers["NN"], _RARE)] * bool(entry and entry.may_have_other_case(False))
        # The treebank is older than the reform of 1996.
        if seen := self._hanta.cache.get(_OLD_SHARP_S.sub("ß", word)):
            return seen
        full = self._in_full(word)
        scores = dict(
            self._hanta.cache.get(full) or self._guess(full) if full and not entry else self._guess(word)
        )
        best = max(scores.values())
        if full:
            scores[self._numbers["ADJA"]] = best
        elif entry and not any(
            _is_like(_stts(self._hanta.int2tag[max(scores, key=scores.__getitem__)]), tag)
            for tag, _ in entry.tags
        ):
            # Both are guesses, but the lexicon's rests on a dictionary.
            scores |= {
                self._numbers[tag]: best + _LEXICON_LEAD + math.log(share)
                for tag, share in entry.tags
                if tag in self._numbers
            }
        return list(scores.items())

    def _in_full(self, word: str) -> str | None:
        """The adjective of which the word is a shortened form."""
        forms = (syncope.sub("e", word) for syncope in _SYNCOPES)
        entries = ((form, self._entry(form)) for form in forms if form != word)
        return next((form for form, entry in entries if entry and "ADJA" in dict(entry.tags)), None)

    def _entry(self, word: str) -> Entry | None:
        entry, _ = self._lexicon.look_up(word.lower())
        return entry if entry and entry.is_word else None

    def _lemma(self, word: str, tag: str) -> str:
        if listed := self._lemmas.get((word.lower(), tag)):
            return listed
        if tag.startswith(_UNINFLECTED) or tag not in self._numbers:
            return word if tag in ("FM", "XY", "TRUNC") else word.lower()
        if tag == "NE":
            base = word.removesuffix("s")
            is_genitive = (
                len(base) > 2
                and self._lexicon.look_up(base.lower())[1] < self._lexicon.look_up(word.lower())[1]
            )
            return base if is_genitive else word
        full = (tag.startswith("ADJ") and self._in_full(word.lower())) or word
        lemma = self._hanta.analyze(full, self._hanta.int2tag[self._numbers[tag]])[0] or word
        if tag == "NN" and self._is_adjective(word):
            lemma = self._hanta.analyze(word, "NNA")[0] or word
        return self._listed_noun(word, lemma) if tag == "NN" else lemma

    def _listed_noun(self, word: str, lemma: str) -> str:
        """HanTa cuts off whatever looks like an ending, and may leave no word: `Lüst`, `Vermöge`."""
        if self._is_noun(lemma):
            return lemma
        if not self._entry(word):
            heads = (word[cut:] for cut in range(1, len(word) - _SHORTEST_HEAD + 1))
            if not (head := next(filter(self._is_noun, heads), None)):
                return lemma
            first, last = word.removesuffix(head), self.lemma(head.capitalize(), "NN")
            return first[0].upper() + first[1:] + (last if head[0].isupper() else last.lower())
        stems = {word.removesuffix(ending) for ending in _NOUN_ENDINGS}
        nouns = sorted(filter(self._is_noun, stems | set(map(_without_umlaut, stems))))
        return min(nouns, key=lambda noun: abs(len(noun) - len(lemma))).capitalize() if nouns else lemma

    def _is_adjective(self, word: str) -> bool:
        """`Kranken` has the lemma `Kranke`, not `Krank`."""
        tags = self._hanta.tag_word(word.capitalize())
        return next((tag for tag, _ in tags if tag in ("NN", "NNA")), "") == "NNA"

    def _is_noun(self, word: str) -> bool:
        return bool((entry := self._entry(word)) and entry.capital_share)


def _stts(tag: str) -> str:
    return _STTS.get(tag) or tag.translate(_NO_BRACKETS)


def _is_like(tag: str, other: str) -> bool:
    """The lexicon cannot tell a participle from an adjective, nor a form of a verb from another."""
    pair = {tag, other}
    return (
        tag[0] == other[0] == "V"
        or tag[:2] == other[:2]
        or pair <= {"VVPP", "ADJD", "ADV"}
        or (tag in ("NN", "NE") and other in ("NN", "NE"))
    )


def _forms(cell: str) -> Iterator[str]:
    for form in cell.split():
        yield from [form[:-1] + ending for ending in _ENDINGS] if form.endswith("*") else [form]


def _without_umlaut(stem: str) -> str:
    return re.sub("[äöü](?=[^äöü]*$)", lambda vowel: "aou"["äöü".index(vowel[0])], stem)
