"""What an annotated corpus says about its forms: Barteld's spelling relation (3.1)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, combinations

from canon_fst.variants.data.corpus import BLANK, Analysis, Sentence, TaggedForm, is_word

Pair = tuple[str, str]


class Inventory:
    """Without any lemma, forms count as variants where they share a tag: weak supervision (8.3.3)."""

    def __init__(self, entries: Mapping[TaggedForm, int]) -> None:
        self.entries = entries
        self.has_lemmas = any(entry.is_annotated for entry in entries)
        self.counts = Counter[str]()
        analyses: defaultdict[str, dict[Analysis, int]] = defaultdict(dict)
        spellings: defaultdict[Analysis, dict[str, int]] = defaultdict(dict)
        for entry, count in entries.items():
            form, analysis = entry
            self.counts[form] += count
            if is_word(form) and (entry.is_annotated if self.has_lemmas else analysis.tag != BLANK):
                analyses[form][analysis] = spellings[analysis][form] = count
        self.analyses, self.spellings = dict(analyses), dict(spellings)
        self.words = sorted(filter(is_word, self.counts))

    @classmethod
    def of(cls, sentences: Iterable[Sentence]) -> "Inventory":
        return cls(Counter(chain.from_iterable(sentences)))

    def are_variants(self, form: str, other: str) -> bool:
        return not self.analyses.get(form, {}).keys().isdisjoint(self.analyses.get(other, ()))

    def variants(self, form: str) -> set[str]:
        return {other for word in self.analyses.get(form, ()) for other in self.spellings[word]} - {form}

    def pairs(self) -> Iterator[Pair]:
        """Each pair of variants once, in a fixed order."""
        pairs = (combinations(sorted(forms), 2) for forms in self.spellings.values())
        return iter(dict.fromkeys(chain.from_iterable(pairs)))

    def statistics(self) -> dict[str, float]:
        recurring = [forms for forms in self.spellings.values() if sum(forms.values()) > 1]
        varying = sum(len(forms) > 1 for forms in recurring)
        return {
            "tokens": sum(self.counts[word] for word in self.words),
            "types": len(self.words),
            "words": len(self.spellings),
            "recurring": len(recurring),
            "varying": varying,
            "variation": round(100 * varying / len(recurring), 2) if recurring else 0.0,
        }
