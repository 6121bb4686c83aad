"""Grammar stays: no spelling rule may change a word's tense, or make another word of an elision."""

import re

from canon_fst.model.lexicon import Entry, Lexicon
from canon_fst.normalize.candidates.scoring import Proposal
from canon_fst.text.alphabet import APOSTROPHE
from canon_fst.text.endings import ends_alike

_PAST = ("te", "t'")
_INFLECTION = re.compile("(?<=..)(?:e(?:nd|[mnrst])?|[nst])*$")
_INFLECTION_LETTERS = "edmnrst"


def with_same_grammar(key: str, proposals: list[Proposal], lexicon: Lexicon) -> list[Proposal]:
    """An apostrophe at a word's end stands for an e. It may only go where the word is known with that e."""
    each: Proposal
    allowed = [each for each in proposals if each.key == key or not _changes_tense(key, each.key, each.entry)]
    if key[-1] != APOSTROPHE:
        return allowed
    resolved = [
        each
        for each in allowed
        if each.entry and each.entry.is_word and (each.key[-1] == "e" or lexicon.look_up(each.key + "e")[0])
    ]
    # After an s it may mark a name's genitive.
    return [each for each in allowed if each.key == key and (not resolved or key[-2] in "sxz")] + resolved


def needless_endings(key: str, proposals: list[Proposal]) -> list[Proposal]:
    """Those that change the ending of a word which another proposal gives with the printed ending."""
    each: Proposal
    plain, others = [], []
    for each in proposals:
        if not ends_alike(key, each.key):
            others.append(each)
        elif each.entry is not None and each.entry.is_word:
            plain.append(each.key)
    stems = {_stem(modern) for modern in plain} if others else ()
    return [each for each in others if _stem(each.key) in stems] if stems else []


def _stem(word: str) -> str:
    unchanged = len(word.rstrip(_INFLECTION_LETTERS))  # The pattern is slow to pass over letters.
    found = _INFLECTION.search(word, unchanged)
    return word[: found.start()] if found else word


def _changes_tense(key: str, modern: str, entry: Entry | None) -> bool:
    """`saget` is not `sagte`, `lacht'` is not `lacht`, and `wie's` is not `wies`.

    Modal verbs are exempt, since `solt` and `wolt` mostly are past forms.
    """
    if key[-1] not in "et's" or (entry is not None and not entry.tag.startswith(("VV", "VA"))):
        return False
    if key.endswith(_PAST):
        return modern[-1] == "t"
    return (key[-1] == "t" and modern.endswith("te")) or (key.endswith("'s") and modern.isalpha())
