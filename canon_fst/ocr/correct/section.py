"""A stretch of OCR text with its units, their readings and its profile."""

from collections import Counter
from collections.abc import Iterable, Sequence

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from canon_fst.formats.layout.sheet import Recognized
from canon_fst.ocr.channel.estimate import Estimate
from canon_fst.ocr.channel.knowledge import Knowledge
from canon_fst.ocr.channel.look import WordReading
from canon_fst.ocr.channel.readings import ReadingSearch
from canon_fst.ocr.correct.joins import Joiner
from canon_fst.ocr.correct.opinions import opinions
from canon_fst.ocr.correct.rewriting import Typeface
from canon_fst.ocr.correct.units import STOP, UnitFinder

# A type whose best reading is dearer than this, or has misreadings that are, gets a second search.
_POOR_READING, _POOR_CONFUSIONS = 15.5, 9.0
# Enough to tell where a second search is worth it.
_FIRST_ROUNDS = 2
# A text is of the kind of one's own lines if they have this share in its mixture of periods. Their habits
# then count for it too, unless it is too short to tell.
_LIKE_OWN_LINES, _FEWEST_WORDS = 0.07, 150
_SHORTEST_NAME, _MOST_NAMES, _NAMES_TRIED = 4, 3000, 2


def distinct_windows(tokens: list[str]) -> Iterable[tuple[str, ...]]:
    """Each token with the two before and the two after it, unless these five have come before."""
    padded = ["", "", *tokens, "", ""]
    return dict.fromkeys(zip(*(padded[start:] for start in range(5)), strict=False))


class Section:
    def __init__(
        self,
        text: str,
        recognized: Sequence[Recognized],
        finder: UnitFinder,
        reader: ReadingSearch,
        knowledge: Knowledge,
        rounds: int,
    ) -> None:
        self.text, self.reader, self.knowledge = text, reader, knowledge
        self.units, self.typeface = finder.units(text), Typeface.of(text)
        self._readings: dict[str, list[WordReading]] = {}
        self.estimate = self._estimate(min(rounds, _FIRST_ROUNDS))
        joiner = Joiner(text, self.units, self.estimate, finder, reader)
        self.units = list(joiner.units())
        self._readings |= joiner.readings
        self._look_again()
        self.opinions = opinions(text, self.units, recognized, finder)
        for index, opinion in self.opinions.items():
            self._add_alternatives(self.units[index].key, opinion.alternatives)
        self.estimate = estimate = self._estimate(rounds)
        self.is_like_own_lines = estimate.library.own_share >= _LIKE_OWN_LINES
        if self.is_like_own_lines and estimate.total >= _FEWEST_WORDS:
            own = Typeface.of(" ".join(Counter(knowledge.words).elements()))
            self.typeface = self.typeface.with_habits_of(own)

    def _estimate(self, rounds: int) -> Estimate:
        # A running head or a refrain is no further evidence for coming again.
        keys = [unit.key if unit.is_open else "" for unit in self.units]
        counts = Counter(window[2] for window in distinct_windows(keys) if window[2])
        for key in counts.keys() - self._readings.keys():
            self._readings[key] = self.reader.readings(key)
        estimate = Estimate(
            self.reader, self._readings, counts, self.knowledge.words, "".join(STOP.findall(self.text))
        )
        estimate.improve(rounds)
        return estimate

    def _look_again(self) -> None:
        """For types still unexplained: search at the profile's costs, and among the text's names."""
        estimate, reader = self.estimate, self.reader
        poor = [
            key
            for (key, _, cost), misread in zip(
                estimate.best_readings(), estimate.confusion_costs[estimate.best].tolist(), strict=True
            )
            if cost > _POOR_READING or misread > _POOR_CONFUSIONS
        ]
        confusion_costs = estimate.confusions.costs(estimate.confusion_rates).tolist()
        pattern_costs = estimate.patterns.costs(estimate.pattern_rates).tolist()
        names = self._names()
        for key, found in zip(
            poor, reader.second_readings(poor, confusion_costs, pattern_costs), strict=True
        ):
            if len(key) >= _SHORTEST_NAME:
                similar = process.extract(
                    key,
                    names,
                    scorer=Levenshtein.distance,
                    score_cutoff=1 + (len(key) > 6),
                    limit=_NAMES_TRIED + 1,
                )
                found += [reader.reading_as(key, name) for name, distance, _ in similar if distance]
            merged: dict[tuple[str, bool], WordReading] = {}
            for reading in (*found, *self._readings[key]):
                merged.setdefault((reading.printed, not (reading.modern or reading.confusions)), reading)
            self._readings[key] = list(merged.values())

    def _add_alternatives(self, key: str, words: Sequence[str]) -> None:
        if words:
            readings = self._readings.get(key) or self.reader.readings(key)
            known = {reading.printed for reading in readings}
            found = (
                self.reader.reading_as(key, word) for word in words if word not in known and word.isalpha()
            )
            self._readings[key] = [*readings, *(reading for reading in found if reading.confusions)]

    def _names(self) -> list[str]:
        """Words that the lexicon lacks, if they recur here or a trained model has them."""
        estimate = self.estimate
        counts = Counter(
            {
                reading.printed: int(estimate.counts[estimate.rows[key][0]])
                for key, reading, _ in estimate.best_readings()
                if not reading.modern and key.isalpha() and not estimate.works[estimate.rows[key][0]]
            }
        )
        for word, count in self.knowledge.words.items():
            if word.isalpha() and not self.reader.lexicon.look_up(word.lower())[0]:
                counts[word] += count + 1
        return [
            word
            for word, count in counts.most_common(_MOST_NAMES)
            if count > 1 and len(word) >= _SHORTEST_NAME
        ]
