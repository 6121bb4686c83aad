"""Likely STTS tags of a form, for the language model. TIGER's counts decide; a guess fills the gaps."""

import re
from collections.abc import Container, Mapping

from canon_fst.model.lexicon import Kind
from lexicon.forms import Form

# The guess counts as this many treebank tokens.
_GUESS_WEIGHT = 2.0
_LEAST_SHARE = 0.004
_ATTRIBUTIVE = re.compile("e[mnrs]?$")
_INFLECTED_PARTICIPLE = re.compile("(nd|ge.+t|ge.+en)e[mnrs]?$|(t|en)e[mrs]$")


def guess_tags(word: str, form: Form, words: Container[str]) -> dict[str, float]:
    if word[0].isupper():
        return {"NE" if form.kind is Kind.NAME else "NN": 1}
    is_declined = word + "em" in words
    if not form.lemma.endswith(("en", "ln", "rn", "tun", "sein")) or form.lemma + "em" in words:
        if word != form.lemma and _ATTRIBUTIVE.search(word):
            return {"ADJA": 1}
        return {"ADJD": 1} if is_declined else {"ADV": 0.5, "ADJD": 0.25, "VVFIN": 0.25}
    if word == form.lemma:
        return {"VVINF": 0.6, "VVFIN": 0.4}
    if word.endswith("nd") and is_declined:
        return {"ADJD": 1}
    if _INFLECTED_PARTICIPLE.search(word):
        return {"ADJA": 1}
    if word.endswith("n") and word.replace("zu", "", 1) == form.lemma:
        return {"VVIZU": 1}
    if word.endswith(("t", "en")) and word.count("ge") > form.lemma.count("ge"):
        return {"VVPP": 1}
    if word.endswith("t") and form.lemma.startswith(("be", "ver", "er", "ent", "zer", "ge")):
        return {"VVPP": 0.6, "VVFIN": 0.4}
    return {"VVFIN": 1}


def tag_shares(guesses: Mapping[str, float], counts: Mapping[str, float]) -> tuple[tuple[str, float], ...]:
    """Shares to one significant digit, which keeps the entry table short."""
    mixed = dict(counts)
    for tag, share in guesses.items():
        mixed[tag] = mixed.get(tag, 0) + share * _GUESS_WEIGHT
    total = sum(mixed.values())
    shares = (
        (tag, float(f"{count / total:.1g}")) for tag, count in mixed.items() if count >= _LEAST_SHARE * total
    )
    return tuple(sorted(shares, key=lambda share: (-share[1], share[0])))
