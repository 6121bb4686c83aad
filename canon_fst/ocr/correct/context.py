"""How well a reading fits between its neighbours, by the language models and by the text's own word pairs."""

import math
import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from canon_fst.model.folder import Model
from canon_fst.model.language_model import LN_10, load_kenlm
from canon_fst.model.lexicon import NOUN_TAGS, Lexicon
from canon_fst.model.spelling import case_of
from canon_fst.normalize.context.classes import PUNCTUATION, tag_shares, word_class
from canon_fst.ocr.channel.look import WordReading
from canon_fst.ocr.channel.prints import STOPS, ngram_class
from canon_fst.ocr.correct.section import Section, distinct_windows
from canon_fst.ocr.correct.units import STOP
from canon_fst.text.alphabet import LINK

_TOKEN = re.compile(r"[\w+']+|[,.;:!?/]")
_OTHER_CASE, _RAREST_TAG, _MOST_TAGS = 0.05, 0.04, 3
# Added to a pair's count and to what chance would give it, so that rare pairs say little.
_UNSEEN_PAIRS = 0.3
_CACHED_WORDS = 40_000


class Tagged(NamedTuple):
    """A reading as the tokens of the two models, under one part of speech."""

    tags: str
    words: str
    # The log of its share, less what each model gives its tokens without context.
    tag_offset: float
    word_offset: float


class _Token(NamedTuple):
    modern: str
    is_capital: bool
    spelling: str
    """As printed, in lower case."""
    printed: str
    """As the tokens of the model of printed words, each after a space."""


class Fit(NamedTuple):
    """Log scores in a place, by the normalizer's models and by the text's own pairs of words."""

    tags: float
    words: float
    left_pair: float
    right_pair: float


class Models:
    """The normalizer's models of tags and of words, and the model of words as they were printed."""

    def __init__(self, model: Model, normalizer: Model, lexicon: Lexicon) -> None:
        self.printed = load_kenlm(model.ngram_file("printed-words"))
        self.printed_tokens = lru_cache(_CACHED_WORDS)(self._printed_tokens)
        self.tags, self.words = (load_kenlm(normalizer.ngram_file(name)) for name in ("tags", "words"))
        self._genders = dict(map(str.split, normalizer.file("genders.txt").read_text("utf-8").splitlines()))
        self._lexicon = lexicon
        self.variants = lru_cache(_CACHED_WORDS)(self._variants)
        self._alone = lru_cache(_CACHED_WORDS)(self._score_alone)

    def _printed_tokens(self, printed: str) -> tuple[str, float]:
        """The tokens, and the sum of their scores without context."""
        tokens, alone = "", 0.0
        for word in [printed] if printed.isalpha() else _TOKEN.findall(printed) or ["x"]:
            token = STOPS.get(word) or (word if word in self.printed else ngram_class(word))
            tokens, alone = f"{tokens} {token}", alone + self.printed.score(token, False, False)
        return tokens, alone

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
            key: self._token(estimate.readings[row], estimate.words[row])
            for key, row in zip(estimate.keys, estimate.best.tolist(), strict=True)
        }
        stops = {mark: _Token(mark, False, mark, " " + stop) for mark, stop in STOPS.items()}
        tokens, end = [stops["."]] * 2, 0
        self._places = []
        self.gaps = []
        """What stands before each unit, and after the last."""
        for key, spans, is_open in section.units:
            self.gaps.append(gap := text[end : spans[0][0]])
            if gap != " " and (stop := STOP.search(gap)):
                tokens.append(stops[stop[0]])
            self._places.append(len(tokens))
            tokens.append(best[key] if is_open else self._closed(key))
            end = spans[-1][1]
        self.gaps.append(text[end:])
        if stop := STOP.search(self.gaps[-1]):
            tokens.append(stops[stop[0]])
        self._tokens = tokens = [*tokens, *[_Token(".", False, ".", " <unk>")] * 2]
        self._printed = [token.printed for token in tokens]
        windows = distinct_windows([token.spelling for token in tokens])
        self._counts = Counter(window[2] for window in windows)
        self._pairs = Counter(window[2:4] for window in windows)
        self._known_counts = section.knowledge.lower_words
        self._total = self._counts.total() + section.knowledge.total

    def _closed(self, key: str) -> _Token:
        modern, spelling = ("0", "0") if key[:1].isdigit() else ("xx", "?x")
        return _Token(modern, key[:1].isupper(), spelling, " " + ngram_class(key))

    def _token(self, reading: WordReading, word: str) -> _Token:
        printed, modern = reading.printed, reading.modern or reading.printed.lower()
        return _Token(modern, printed[:1].isupper(), word.lower(), self._models.printed_tokens(printed)[0])

    def printed_fits(self, indices: list[int], forms: list[str]) -> np.ndarray:
        """How much likelier old prints make each form after its unit's neighbours, and before them."""
        score, printed, fits, last = self._models.printed.score, self._printed, [], None
        for index, form in zip(indices, forms, strict=True):
            if index != last:
                place, last = self._places[index], index
                before, after = (
                    printed[place - 2] + printed[place - 1],
                    printed[place + 1] + printed[place + 2],
                )
                before_alone, after_alone = score(before, False, False), score(after, False, False)
            tokens, alone = self._models.printed_tokens(form)
            so_far, whole = score(before + tokens, False, False), score(before + tokens + after, False, False)
            fits.append((so_far - before_alone - alone, whole - so_far - after_alone))
        return LN_10 * np.array(fits).reshape(-1, 2)

    def fit(self, index: int, reading: WordReading, word: str) -> Fit:
        place, models, token = self._places[index], self._models, self._token(reading, word)
        _, left, current, right, _ = near = self._tokens[place - 2 : place + 3]
        a, b, _, c, d = (models.variants(each.modern, each.is_capital)[0] for each in near)
        by_tags = by_words = 1e-200
        for tag, name, tag_offset, word_offset in models.variants(token.modern, token.is_capital):
            tags, words = (
                a.tags + b.tags + tag + c.tags + d.tags,
                a.words + b.words + name + c.words + d.words,
            )
            by_tags += math.exp(LN_10 * models.tags.score(tags, False, False) + tag_offset)
            by_words += math.exp(LN_10 * models.words.score(words, False, False) + word_offset)
        is_counted = token.spelling == current.spelling
        return Fit(
            math.log(by_tags),
            math.log(by_words),
            self._attraction(left.spelling, token.spelling, is_counted),
            self._attraction(token.spelling, right.spelling, is_counted),
        )

    def _attraction(self, first: str, second: str, is_counted: bool) -> float:
        """How much more often than by chance two words are neighbours elsewhere."""
        counts, known = self._counts, self._known_counts
        together = (
            self._pairs.get((first, second), 0) + self._known_pairs.get((first, second), 0) - is_counted
        )
        by_chance = (counts.get(first, 0) + known.get(first, 0)) * (
            counts.get(second, 0) + known.get(second, 0)
        )
        return math.log((together + _UNSEEN_PAIRS) / (by_chance / self._total + _UNSEEN_PAIRS))
