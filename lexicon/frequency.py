"""How common each cased form is. wordfreq folds case and ß, so `Maße` and `Masse` must share one figure."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from canon_fst.model.lexicon import Kind
from lexicon import sources
from lexicon.forms import Form

FLOOR = 3e-9
# What a form that wordfreq has not seen inherits from the rest of its paradigm.
_PARADIGM_SHARE = 0.002
_MOST_INHERITED = 3e-7
_NAME_CLAIM = 0.05


def form_frequencies(forms: Mapping[str, Form]) -> dict[str, float]:
    folded = sources.frequencies()
    homographs = defaultdict(list)
    for word in forms:
        homographs[word.casefold()].append(word)
    paradigms: dict[str, float] = defaultdict(float)
    for key, words in homographs.items():
        if key in folded and len({forms[word].lemma for word in words}) == 1:
            paradigms[forms[words[0]].lemma] += folded[key]

    endings = _sharp_s_endings()

    def shares(words: list[str]) -> list[float]:
        """First between ß and ss, by the words that end in each; then between the cases, by paradigm."""
        # The root tempers a verb's many forms against a noun's few.
        claims = {word: (paradigms.get(forms[word].lemma, 0) + FLOOR) ** 0.5 * trust(word) for word in words}
        spellings = defaultdict(list)
        for word in words:
            spellings[word.lower()].append(word)
        weights = {lower: (1 + endings[lower]) * max(map(trust, cased)) for lower, cased in spellings.items()}
        return [
            weights[word.lower()]
            / sum(weights.values())
            * claims[word]
            / sum(map(claims.__getitem__, spellings[word.lower()]))
            for word in words
        ]

    def trust(word: str) -> float:
        return 1 if forms[word].kind is Kind.WORD else _NAME_CLAIM

    frequencies = {}
    for key, words in homographs.items():
        for word, share in zip(words, shares(words) if len(words) > 1 else [1.0], strict=True):
            inherited = min(_PARADIGM_SHARE * paradigms.get(forms[word].lemma, 0), _MOST_INHERITED)
            frequencies[word] = folded.get(key, 0) * share + inherited + FLOOR
    return frequencies


def _sharp_s_endings() -> Counter[str]:
    """How many longer words end in each string with ß or ss: many in `straße`, few in `strasse`."""
    words = (word for word in sources.wiktionary_forms() if "ß" in word or "ss" in word)
    return Counter(word[cut:] for word in words for cut in range(2, len(word) - 2))
