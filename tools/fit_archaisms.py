"""Makes archaisms.tsv: python -m tools.fit_archaisms PAIRS.tsv...

A rule's cost is minus the log of the share of its chances that it took, between given neighbours. The
pairs of one folder are one corpus, and a corpus weighs as the root of its size.
"""

import argparse
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from canon_fst.formats.corpus.pairs import read_gold_sentences
from canon_fst.io.files import write_text
from canon_fst.model.derivation import Deriver
from canon_fst.model.rules import CLASSES, LEAST_COST, NOTHING, read_rules
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.search.generation import ARCHAISMS
from canon_fst.text.alphabet import BOUNDARY, LETTERS

# Modern letters, and the letters before and after them or their classes.
Place = tuple[str, str, str]

_FEWEST_WORDS, _DEAREST = 4, 7.5
_UNSEEN_CHANCES = 5
# A rule for one letter is kept if it is this much cheaper than the rule for that letter's class.
_GAIN = 0.5
# What holds for vowels or consonants at large is less sure for any one of them.
_CLASS_COST = 0.7
_KIND = {letter: name for name, letters in CLASSES.items() for letter in letters} | {BOUNDARY: BOUNDARY}


def _places(framed: str, start: int, end: int) -> set[Place]:
    before, after = framed[start - 1], framed[end]
    return {
        (framed[start:end], left, right)
        for left in (before, _KIND[before])
        for right in (after, _KIND[after])
    }


def _pairs(pipeline: Pipeline, paths: Iterable[Path]) -> Counter[tuple[str, str]]:
    speller = pipeline.analyzer.speller
    tokens = (pair for path in paths for sentence in read_gold_sentences(path) for pair in sentence)
    counts = Counter[tuple[str, str]]()
    for (old, modern), count in Counter((old, gold.modern) for old, gold in tokens if gold.is_scored).items():
        pair = speller.key(speller.transliterate(old)), modern.lower()
        if all(pair) and set("".join(pair)) <= set(LETTERS):
            counts[pair] += count
    return counts


def _shares(pairs: Counter[tuple[str, str]], deriver: Deriver) -> Iterator[tuple[tuple[Place, str], float]]:
    chances: dict[Place, float] = defaultdict(float)
    uses: dict[tuple[Place, str], list[float]] = defaultdict(list)
    for (key, modern), count in pairs.items():
        # Between counting tokens, where a few words would decide, and counting types.
        weight, framed, shift = math.sqrt(count), BOUNDARY + modern + BOUNDARY, 1
        for start in range(1, len(framed)):
            for end in range(start, min(start + 5, len(framed))):
                for place in _places(framed, start, end):
                    chances[place] += weight
        for position, rule in (deriver.derive(key, modern) or ()) if key != modern else ():
            for place in _places(framed, position + shift, position + shift + len(rule.new)):
                uses[place, rule.old].append(weight)
            shift += len(rule.new) - len(rule.old)
    for (place, old), weights in uses.items():
        if len(weights) >= _FEWEST_WORDS and place in chances:
            yield (place, old), sum(weights) / (chances[place] + _UNSEEN_CHANCES)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="PAIRS.tsv")
    files = parser.parse_args().files
    pipeline = Pipeline(Settings(method="rw"))
    deriver = Deriver(read_rules(pipeline.model.file("rules-early.tsv")))
    folders = sorted({path.parent for path in files})
    corpora = [_pairs(pipeline, (path for path in files if path.parent == folder)) for folder in folders]
    weights = [math.sqrt(pairs.total()) for pairs in corpora]
    shares: dict[tuple[Place, str], float] = defaultdict(float)
    for pairs, weight in zip(corpora, weights, strict=True):
        for rule, share in _shares(pairs, deriver):
            shares[rule] += share * weight / sum(weights)
    costs = {
        (place, old): max(LEAST_COST, -math.log(share))
        + _CLASS_COST * sum(side in CLASSES for side in place[1:])
        for (place, old), share in shares.items()
    }
    lines = [
        "# From modern letters (old) to historical ones (new). Made by archaisms.py.",
        "old\tnew\tcontext\tcost",
    ]
    for ((modern, left, right), old), cost in sorted(costs.items()):
        wider = {(a, b) for a in (left, _KIND.get(left, left)) for b in (right, _KIND.get(right, right))}
        rivals = [costs.get(((modern, *pair), old), math.inf) for pair in wider - {(left, right)}]
        if cost <= _DEAREST and all(cost + _GAIN < rival or rival > _DEAREST for rival in rivals):
            lines.append(f"{modern or NOTHING}\t{old or NOTHING}\t{left}_{right}\t{cost:.1f}")
    write_text(ARCHAISMS, "\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
