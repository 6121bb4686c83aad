"""Likely STTS tags of a form, for the language model. TIGER's counts decide; a guess fills the gaps."""

import re
from collections.abc import Container, Mapping

from canon_fst.model.lexicon import NOUN_TAGS, Kind
from lexicon.forms import Form
from lexicon.frequency import Count

# The guess counts as this many treebank tokens.
_GUESS_WEIGHT = 2.0
_LEAST_SHARE = 0.004
# The tags count as this many printed words when their share of nouns is set.
_PRIOR_CAPITALS = 6
# Above and below these shares of capitals, a stray printed case is a verse's or a printer's.
_PLAIN_NOUN, _LEAST_NOUN = 0.6, 0.05
_MAY_BE_NOUNS = ("NN", "NE", "ADJ", "VV")
# A newspaper treebank hardly has the second person.
_POSSESSIVE = re.compile("(dein|euer)(e?[mn]|e[rs]?)?|eure[mnrs]?")
_ADJECTIVE = re.compile("(lich|isch|haft|bar|sam|end|iert)(e[mnrs]?)?$|ig(e[mrs]?)?$")
_ATTRIBUTIVE = re.compile("e[mnrs]?$")
_INFLECTED_PARTICIPLE = re.compile("(nd|ge.+t|ge.+en)e[mnrs]?$|(t|en)e[mrs]$")


def guess_tags(word: str, form: Form, words: Container[str]) -> dict[str, float]:
    if word[0].isupper():
        return {"NE" if form.kind is Kind.NAME else "NN": 1}
    if _POSSESSIVE.fullmatch(word):
        return {"PPOSAT": 1}
    if word == form.lemma and _ADJECTIVE.search(word):
        return {"ADJA" if _ATTRIBUTIVE.search(word) else "ADJD": 1}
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


def with_capital_share(
    guesses: Mapping[str, float], counts: Mapping[str, float], printed: Count | None
) -> dict[str, float]:
    """Tag counts in which nouns have the share that capitals have in print: `das Schreiben`, `im Dunkeln`."""
    mixed = dict(counts)
    for tag, share in guesses.items():
        mixed[tag] = mixed.get(tag, 0) + share * _GUESS_WEIGHT
    total = sum(mixed.values())
    nouns = sum(count for tag, count in mixed.items() if tag in NOUN_TAGS)
    if not printed or not all(tag.startswith(_MAY_BE_NOUNS) for tag in mixed if mixed[tag] > total / 2):
        return mixed
    share = (printed.large + _PRIOR_CAPITALS * nouns / total) / (
        printed.large + printed.small + _PRIOR_CAPITALS
    )
    if nouns == total:
        return mixed | ({"VVFIN": total / 4, "ADJD": total / 4} if share < _PLAIN_NOUN else {})
    scaled = {
        t: n * (share / nouns if t in NOUN_TAGS else (1 - share) / (total - nouns)) for t, n in mixed.items()
    }
    return scaled if nouns or share < _LEAST_NOUN else scaled | {"NN": share}


def tag_shares(mixed: Mapping[str, float]) -> tuple[tuple[str, float], ...]:
    """Shares to one significant digit, which keeps the entry table short."""
    total = sum(mixed.values())
    shares = (
        (tag, float(f"{count / total:.1g}")) for tag, count in mixed.items() if count >= _LEAST_SHARE * total
    )
    return tuple(sorted(shares, key=lambda share: (-share[1], share[0])))
