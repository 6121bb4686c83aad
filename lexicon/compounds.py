"""What a key costs as a member of a compound that no list has."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from canon_fst.io.tables import read_table
from canon_fst.model.lexicon import Kind
from canon_fst.text.alphabet import LETTERS
from lexicon.forms import Form

AFFIXES_TABLE = Path(__file__).with_name("affixes.tsv")
PENALTIES_TABLE = Path(__file__).with_name("penalties.tsv")

SHORTEST_MEMBER = 3
# Linking elements, and the share of a stem's frequency that each gets where no listed compound shows it.
_LINKS = {"": 0.3, "s": 0.05, "es": 0.02, "n": 0.1, "en": 0.02}
_OTHER_FORM_SHARE = 0.05
_VERB_STEM_SHARE = 0.02
_RAREST_MODIFIER = 3e-8
_LONGEST_RARE_MEMBER = 4
_RARE = 1e-6
_RARE_MEMBER_COST = 4.0


def penalties() -> dict[str, float]:
    return {
        row["lemma"]: row.number("cost", 0)
        for row in read_table(PENALTIES_TABLE, ["lemma", "cost"], ["example"])
    }


def member_penalty(word: str, form: Form, frequency: float, listed: Mapping[str, float]) -> float:
    """Short rare words turn up inside longer ones by chance."""
    is_chance = len(word) <= _LONGEST_RARE_MEMBER and frequency < _RARE
    return listed.get(form.lemma, 0) + _RARE_MEMBER_COST * is_chance


def affixes(place: str) -> dict[str, float]:
    costs = {}
    for row in read_table(AFFIXES_TABLE, ["affix", "cost", "place"]):
        if row["place"] not in ("first", "last"):
            raise row.error("the place must be first or last")
        if not set(row["affix"]) <= set(LETTERS):
            raise row.error("an affix takes only lower-case German letters")
        if row["place"] == place:
            costs[row["affix"]] = row.number("cost", 0)
    return costs


def modifier_costs(forms: Mapping[str, Form], frequencies: Mapping[str, float]) -> dict[str, float]:
    """Keys that can begin a compound, linking element included.

    Half of the probability follows the stem's frequency, and half how many listed nouns begin with the key.
    """
    listed = penalties()
    shares: dict[str, float] = defaultdict(float)
    for word, frequency in frequencies.items():
        if (
            frequency > _RAREST_MODIFIER
            and len(word) >= SHORTEST_MEMBER
            and (form := forms[word]).kind is Kind.WORD
        ):
            weight = frequency * math.exp(-member_penalty(word, form, frequency, listed))
            for key, share in _modifiers(word, form, forms):
                shares[key] += weight * share
    nouns = {
        word.lower()
        for word, form in forms.items()
        if form.lemma == word and word[0].isupper() and form.kind is Kind.WORD
    }
    uses = Counter(filter(None, (_first_member(noun, shares, nouns) for noun in nouns)))
    total = uses.total()
    costs = {
        key: -math.log(share + max(uses[key] - 0.7, 0) / total / 2) + listed.get(key.capitalize(), 0)
        for key, share in shares.items()
    }
    return costs | {key: min(cost, costs.get(key, cost)) for key, cost in affixes("first").items()}


def _modifiers(word: str, form: Form, forms: Mapping[str, Form]) -> Iterator[tuple[str, float]]:
    key = word.lower()
    if word[0].islower():
        if word + "em" in forms:
            yield key, _OTHER_FORM_SHARE
        elif word == form.lemma and word.endswith("en") and len(word) >= SHORTEST_MEMBER + 2:
            yield key[:-2], _VERB_STEM_SHARE
    elif word != form.lemma:
        yield key, _OTHER_FORM_SHARE
    else:
        for link, share in _LINKS.items():
            is_double_s = link == "s" and key.endswith(("s", "ß", "z", "x"))
            if ((link == "n") == key.endswith("e") or not link) and not is_double_s:
                yield key + link, share
        if key.endswith("e") and len(key) > SHORTEST_MEMBER:
            yield key[:-1], _VERB_STEM_SHARE


def _first_member(noun: str, modifiers: Mapping[str, float], nouns: set[str]) -> str:
    cuts = range(SHORTEST_MEMBER, len(noun) - SHORTEST_MEMBER + 1)
    return next((noun[:cut] for cut in cuts if noun[cut:] in nouns and noun[:cut] in modifiers), "")
