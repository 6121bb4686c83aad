"""How well a reading fits between its neighbours, by the language models and by the text's own word pairs."""

import math
import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from canon_fst.model.folder import Model
from canon_fst.model.language_model import LN_10, load_kenlm
from canon_fst.model.lexicon import NOUN_TAGS, Lexicon
from canon_fst.model.spelling import case_of
from canon_fst.normalize.context.classes import PUNCTUATION, tag_shares, word_class
from canon_fst.ocr.channel.readings import WordReading
from canon_fst.ocr.correct.section import Section, distinct_windows
from canon_fst.ocr.correct.units import STOP
from canon_fst.text.alphabet import LINK

_TOKEN = re.compile(r"[\w+']+|[,.;:!?/]")
_OTHER_CASE, _RAREST_TAG, _MOST_TAGS = 0.05, 0.04, 3
_CACHED_WORDS = 40_000


class Tagged(NamedTuple):
    """A reading as the tokens of the two models, under one part of speech."""

    tags: str
    words: str
    # The log of its share, less what each model gives its tokens without context.
    tag_offset: float
    word_offset: float


class Models:
    """The normalizer's models of tags and of words."""

    def __init__(self, model: Model, lexicon: Lexicon) -> None:
        self.tags, self.words = (load_kenlm(model.ngram_file(name)) for name in ("tags", "words"))
        self._genders = dict(map(str.split, model.file("genders.txt").read_text("utf-8").splitlines()))
        self._lexicon = lexicon
        self.variants = lru_cache(_CACHED_WORDS)(self._variants)
        self._alone = lru_cache(_CACHED_WORDS)(self._score_alone)

    def _score_alone(self, tag: str, word: str) -> tuple[float, float]:
        return LN_10 * self.tags.score(tag, False, False), LN_10 * self.words.score(word, False, False)

    def _variants(self, modern: str, is_capital: bool) -> tuple[Tagged, ...]:
        """Likeliest first. Only the last word of several is tried with each of its tags."""
        tokens = [modern] if modern.isalpha() else _TOKEN.findall(modern) or ["-"]
        tags, words, tag_offset, word_offset = "", "", 0.0, 0.0
        for token in tokens:
            variants = []
            for tag, word, share in self._tagged(token, is_capital):
                tag_alone, word_alone = self._alone(tag, word)
                offsets = tag_offset + math.log(share) - tag_alone, word_offset + math.log(share) - word_alone
                variants.append(Tagged(f"{tags} {tag}", f"{words} {word}", *offsets))
            tags, words, tag_offset, word_offset = variants[0]
            is_capital = False
        return tuple(variants)

    def _tagged(self, token: str, is_capital: bool) -> list[tuple[str, str, float]]:
        head = PUNCTUATION.get(token) or token.rpartition(LINK)[2] or token
        cased = head.capitalize() if is_capital else head
        shares = tag_shares(cased, self._lexicon.look_up(head)[0], case_of(cased, False), _OTHER_CASE)
        shares = sorted(shares, key=lambda pair: -pair[1])[:_MOST_TAGS]
        tagged: list[tuple[str, str, float]] = []
        for tag, share in shares:
            if share >= _RAREST_TAG or not tagged:
                word = head.capitalize() if tag in NOUN_TAGS else head
                is_known = LINK not in token and word.isprintable() and word in self.words
                tagged.append((tag, word if is_known else word_class(head, tag, self._genders), share))
        return tagged


class Surroundings:
    """A section as its likeliest readings, which stand in for the neighbours of any word in doubt."""

    def __init__(self, section: Section, models: Models) -> None:
        self._models, self._known_pairs = models, section.knowledge.pairs
        estimate, text = section.estimate, section.text
        best = {
            key: (self._variants(estimate.readings[row])[0], estimate.words[row].lower())
            for key, row in zip(estimate.keys, estimate.best.tolist(), strict=True)
        }
        edge = models.variants(".", False)[0], "."
        tokens, end = [edge, edge], 0
        self._places = []
        self.gaps = []
        """What stands before each unit, and after the last."""
        for key, spans, is_open in section.units:
            self.gaps.append(gap := text[end : spans[0][0]])
            if gap != " " and (stop := STOP.search(gap)):
                tokens.append((models.variants(stop[0], False)[0], stop[0]))
            self._places.append(len(tokens))
            tokens.append(best[key] if is_open else self._closed(key))
            end = spans[-1][1]
        self.gaps.append(text[end:])
        if stop := STOP.search(self.gaps[-1]):
            tokens.append((models.variants(stop[0], False)[0], stop[0]))
        tokens += [edge, edge]
        self._tags = [variant.tags for variant, _ in tokens]
        self._words = [variant.words for variant, _ in tokens]
        self._spellings = [spelling for _, spelling in tokens]
        windows = distinct_windows(self._spellings)
        self._counts = Counter(window[2] for window in windows)
        self._pairs = Counter(window[2:4] for window in windows)
        self._known_counts, self._total = (
            section.knowledge.lower_words,
            self._counts.total() + section.knowledge.total,
        )

    def _closed(self, key: str) -> tuple[Tagged, str]:
        spelling = "0" if key[:1].isdigit() else "?x"
        return self._models.variants("0" if spelling == "0" else "xx", key[:1].isupper())[0], spelling

    def _variants(self, reading: WordReading) -> tuple[Tagged, ...]:
        return self._models.variants(reading.modern or reading.printed.lower(), reading.printed[:1].isupper())

    def fits(
        self, index: int, readings: list[tuple[WordReading, str]]
    ) -> list[tuple[float, float, float, float]]:
        """For each reading and its word: log scores by tags, by words, and by the pair on each side."""
        place, tags, words = self._places[index], self._tags, self._words
        tags_before, tags_after = tags[place - 2] + tags[place - 1], tags[place + 1] + tags[place + 2]
        words_before, words_after = words[place - 2] + words[place - 1], words[place + 1] + words[place + 2]
        before, current, after = self._spellings[place - 1 : place + 2]
        score_tags, score_words = self._models.tags.score, self._models.words.score
        fits = []
        for reading, word in readings:
            by_tags = by_words = 1e-200
            for tag, token, tag_offset, word_offset in self._variants(reading):
                by_tags += math.exp(
                    LN_10 * score_tags(tags_before + tag + tags_after, False, False) + tag_offset
                )
                by_words += math.exp(
                    LN_10 * score_words(words_before + token + words_after, False, False) + word_offset
                )
            word = word.lower()
            pairs = (
                self._attraction(before, word, word == current),
                self._attraction(word, after, word == current),
            )
            fits.append((math.log(by_tags), math.log(by_words), *pairs))
        return fits

    def _attraction(self, first: str, second: str, is_counted: bool) -> float:
        """How much more often than by chance two words are neighbours elsewhere."""
        counts, known = self._counts, self._known_counts
        together = (
            self._pairs.get((first, second), 0) + self._known_pairs.get((first, second), 0) - is_counted
        )
        by_chance = (counts.get(first, 0) + known.get(first, 0)) * (
            counts.get(second, 0) + known.get(second, 0)
        )
        return math.log((together + 0.3) / (by_chance / self._total + 0.3))
