"""A stretch of OCR text with its units, their readings and its profile."""

from collections import Counter
from collections.abc import Iterable

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from canon_fst.ocr.channel.estimate import Estimate
from canon_fst.ocr.channel.knowledge import Knowledge
from canon_fst.ocr.channel.readings import ReadingSearch, WordReading
from canon_fst.ocr.correct.joins import Joiner
from canon_fst.ocr.correct.units import STOP, UnitFinder

# A type whose best reading is dearer than this, or has misreadings that are, gets a second search.
_POOR_READING, _POOR_CONFUSIONS = 17.0, 9.0
_SHORTEST_NAME, _MOST_NAMES, _NAMES_TRIED = 4, 3000, 2


def distinct_windows(tokens: list[str]) -> Iterable[tuple[str, ...]]:
    """Each token with the two before and the two after it, unless these five have come before."""
    padded = ["", "", *tokens, "", ""]
    return dict.fromkeys(zip(*(padded[start:] for start in range(5)), strict=False))


class Section:
    def __init__(
        self, text: str, finder: UnitFinder, reader: ReadingSearch, knowledge: Knowledge, rounds: int
    ) -> None:
        self.text, self.reader, self.knowledge = text, reader, knowledge
        self.units = finder.units(text)
        self._readings: dict[str, list[WordReading]] = {}
        self.estimate = self._estimate(rounds)
        joiner = Joiner(text, self.units, self.estimate, finder, reader)
        self.units = list(joiner.units())
        self._readings |= joiner.readings
        self._look_again()
        self.estimate = self._estimate(rounds)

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
            for (key, reading, cost), misread in zip(
                estimate.best_readings(), estimate.confusion_costs[estimate.best].tolist(), strict=True
            )
            if cost > _POOR_READING or misread > _POOR_CONFUSIONS or not reading.modern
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

    def _names(self) -> list[str]:
        """Words that the lexicon lacks, if they recur here or a trained model has them."""
        estimate = self.estimate
        counts = Counter(
            {
                reading.printed: int(estimate.counts[estimate.rows[key][0]])
                for key, reading, _ in estimate.best_readings()
                if not reading.modern and key.isalpha()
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
