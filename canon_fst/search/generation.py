"""Likely old spellings of a modern word, for those who have no index."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import nsmallest

from canon_fst.errors import CanonError
from canon_fst.io.tables import read_table
from canon_fst.model.folder import Model
from canon_fst.model.rules import Rule, read_rules
from canon_fst.model.spelling import recase
from canon_fst.normalize.candidates.exceptions import COLUMNS, NOTES
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.ocr.channel.prints import PrintedWords
from canon_fst.search import terms
from canon_fst.search.results import Spelling
from canon_fst.text.alphabet import BOUNDARY

# The rewrite grammar turned round, which serves every model; see grammars/archaisms.py.
ARCHAISMS = "archaisms.tsv"

_DEAREST, _TRIED = 12.0, 60
_EXCEPTION_COST = 2.0
# For a spelling that the library lacks. It shrinks with the log of the number of works that have it.
_UNATTESTED_COST = 5.0
_ROUND_S = re.compile(r"s(?=[^\W\d_])")
_SUPERSCRIPT_E = str.maketrans({"ä": "a\u0364", "ö": "o\u0364", "ü": "u\u0364"})


class Generator:
    def __init__(self, pipeline: Pipeline, rules: Sequence[Rule] | None = None) -> None:
        self._pipeline, default = pipeline, Model()
        self._printed = PrintedWords(default.file("printed.npy"))
        self._rules: dict[str, list[Rule]] = defaultdict(list)
        for rule in read_rules(default.file(ARCHAISMS)) if rules is None else rules:
            self._rules[rule.old[:1]].append(rule)
        self._exceptions: dict[str, list[str]] = defaultdict(list)
        settings = pipeline.settings
        tables = [(path, settings.encoding) for path in settings.exceptions]
        for path, encoding in [(pipeline.model.file("exceptions.tsv"), None), *tables]:
            for row in read_table(path, COLUMNS, NOTES, encoding):
                self._exceptions[row["new"].lower()].append(row["old"].lower())

    def expand(self, word: str, by: Sequence[str] = (), limit: int | None = None) -> list[Spelling]:
        """Likeliest first. Each of the `limit` spellings is followed by its form with ſ and superscript e."""
        relations, words = terms.relations(by), terms.query_words(word)
        if terms.LEMMA in relations or len(words) > 1:
            raise CanonError(f"{'a phrase' if words[1:] else 'a lemma'} can only be expanded with an index")
        modern = terms.modern_form(self._pipeline, words[0])
        costs = dict.fromkeys(self._exceptions.get(modern.lower(), ()), _EXCEPTION_COST)
        costs |= self._attested_first(self._rewritten(modern.lower())) | {modern.lower(): 0.0}
        spellings: list[Spelling] = []
        for count, (text, cost) in enumerate(self._accepted(modern, costs, relations), 1):
            forms = dict.fromkeys([text, _ROUND_S.sub("ſ", text).translate(_SUPERSCRIPT_E)])
            spellings += [Spelling(form, modern, None, cost) for form in forms]
            if count == limit:
                break
        return spellings

    def _attested_first(self, costs: dict[str, float]) -> dict[str, float]:
        """The rules alone would put `seinn` before `seyn`, and know nothing of which words took them."""
        small, large = (
            self._printed.look_up(list(map(case, costs)))[0] for case in (str.lower, str.capitalize)
        )
        return {
            key: cost + max(0, _UNATTESTED_COST - math.log1p(works))
            for (key, cost), works in zip(costs.items(), map(max, small, large), strict=True)
        }

    def _rewritten(self, key: str) -> dict[str, float]:
        if len(key) > terms.LONGEST_WORD or not key.isalpha():
            return {}
        framed = BOUNDARY + key + BOUNDARY
        # For each number of letters read, the cheapest old beginnings.
        ways: list[dict[str, float]] = [{} for _ in range(len(key) + 2)]
        ways[0][""] = 0
        for at in range(len(key) + 1):
            letter = key[at : at + 1]
            steps = [(at + 1, letter, 0.0)]
            for rule in self._rules[""] + (self._rules[letter] if letter else []):
                if rule.applies(framed, at + 1):
                    steps.append((at + (len(rule.old) or 1), rule.new + letter * (not rule.old), rule.cost))
            for written, cost in nsmallest(_TRIED, ways[at].items(), key=lambda way: (way[1], way[0])):
                for after, letters, extra in steps:
                    if cost + extra < ways[after].get(written + letters, _DEAREST):
                        ways[after][written + letters] = cost + extra
        return ways[-1]

    def _accepted(
        self, modern: str, costs: dict[str, float], relations: set[int]
    ) -> Iterator[tuple[str, float]]:
        """Only those that the model reads back as this word: `Rad` is no old spelling of `Rat`."""
        pipeline = self._pipeline
        sound = terms.sound_of(pipeline, modern) if terms.SOUND in relations else None
        for key in nsmallest(_TRIED, filter(None, costs), key=lambda key: (costs[key], key)):
            text = modern if key == modern.lower() else recase(key, modern)
            readings = []
            if relations - {terms.SOUND}:
                candidates = pipeline.analyzer.analyze(text, False, pipeline.model.profiles[0]).candidates
                readings = [
                    each.text.lower() for each in candidates[: None if terms.REWRITE in relations else 1]
                ]
            if (
                text == modern
                or modern.lower() in readings
                or (sound and terms.sound_of(pipeline, text) == sound)
            ):
                yield text, costs[key]
