"""Barteld's two settings (chapter 5)."""

from collections.abc import Callable, Collection, Sequence

from canon_fst.variants.data.corpus import Sentence, forms_of
from canon_fst.variants.data.inventory import Inventory
from canon_fst.variants.filter.vectors import Text

Find = Callable[[Text, Collection[str], Collection[str]], Sequence[Collection[str]]]


def evaluate(find: Find, training: Inventory, test: Sequence[Sentence]) -> dict[str, dict[str, float]]:
    """`text`: every token's variants in the test text. `oov`: unknown words' variants in the training data.

    Precision, recall and F1 are percentages over tokens; `candidates` is the mean number for a token.
    """
    tested = Inventory.of(test)
    here, known = set(tested.words), set(training.words)
    entries = [entry for sentence in test for entry in sentence]
    figures = {}
    for setting, vocabulary, asked in (("text", here, here), ("oov", known, here - known)):
        if not vocabulary:
            continue
        tokens = hits = found = wanted = 0
        for entry, answer in zip(entries, find(forms_of(test), vocabulary, asked), strict=True):
            if entry.is_annotated and entry.form in asked:
                spellings = {*tested.spellings[entry.analysis], *training.spellings.get(entry.analysis, ())}
                gold = (spellings & vocabulary) - {entry.form}
                tokens, hits = tokens + 1, hits + len(gold.intersection(answer))
                found, wanted = found + len(answer), wanted + len(gold)
        figures[setting] = {
            "precision": _ratio(100 * hits, found),
            "recall": _ratio(100 * hits, wanted),
            "f1": _ratio(200 * hits, found + wanted),
            "candidates": _ratio(found, tokens),
        }
    return figures


def _ratio(part: float, whole: float) -> float:
    return round(part / whole, 2) if whole else 0.0
