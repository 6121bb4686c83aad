"""What a trained model remembers of its pairs."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path

from canon_fst.io.files import write_text
from canon_fst.io.tables import read_table
from canon_fst.model.spelling import Speller, spelling_of
from canon_fst.model.weights import Features
from canon_fst.text.alphabet import SPLIT

Pairs = Mapping[tuple[str, str], int]


class Memory:
    """Counts of modern forms for each exact spelling, for each search key, and overall."""

    def __init__(self, pairs: Pairs, speller: Speller) -> None:
        self.by_spelling: dict[str, Counter[str]] = defaultdict(Counter)
        self.by_key: dict[str, Counter[str]] = defaultdict(Counter)
        self.counts = Counter[str]()
        for (old, modern), count in pairs.items():
            form = modern_key(modern)
            self.by_spelling[spelling_of(old)][form] += count
            self.by_key[speller.key(speller.transliterate(old))][form] += count
            self.counts[form] += count

    def always_changes(self, key: str) -> bool:
        return key.isalpha() and key in self.by_key and not self.by_key[key][key]

    def features(self, spelling: str, key: str, modern: str) -> Features:
        features: Features = {}
        if count := self.counts[modern]:
            features |= {"domain.known": 1, "domain.count": math.log(count)}
        for name, seen in (("spelling", self.by_spelling.get(spelling)), ("memory", self.by_key.get(key))):
            if seen and (count := seen[modern]):
                features[name + ".seen"] = 1
                features[name + ".count"] = math.log(count)
                features[name + ".share"] = math.log(count / seen.total())
        return features


def modern_key(modern: str) -> str:
    return modern.lower().replace(" ", SPLIT)


def read_pairs(path: Path) -> Pairs:
    rows = read_table(path, ["count", "old", "modern"])
    return {(row["old"], row["modern"]): int(row.number("count", 1)) for row in rows}


def write_pairs(path: Path, pairs: Pairs) -> None:
    # The count comes first, so that no token can turn its line into a comment.
    lines = (f"{count}\t{old}\t{modern}\n" for (old, modern), count in sorted(pairs.items()))
    write_text(path, "count\told\tmodern\n" + "".join(lines))
