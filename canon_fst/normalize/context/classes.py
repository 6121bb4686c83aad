"""The tokens that the language models know in place of words."""

from collections.abc import Mapping

from canon_fst.model.lexicon import NOUN_TAGS, Entry
from canon_fst.text.alphabet import LOWER, UPPER

# The virgule of old prints does the comma's work.
PUNCTUATION = {"/": ",", **dict.fromkeys("„“”»«", '"')}
_PUNCTUATION_TAGS = {**dict.fromkeys(",/", "$,"), **dict.fromkeys(".!?:;", "$.")}
# Endings that show agreement.
_ENDINGS = ("em", "en", "er", "es", "st")
_FEMININE = ("ung", "heit", "keit")
_UNKNOWN_NAME = (("NE", 0.6), ("NN", 0.4))
_UNKNOWN_WORD = (("FM", 0.1), ("NN", 0.2), ("ADJA", 0.2), ("ADJD", 0.15), ("VVFIN", 0.25), ("VVPP", 0.1))


def word_class(word: str, tag: str, genders: Mapping[str, str]) -> str:
    """`<ADJA:em>` for `gutem`, and `<NN:neuter>` for `haus`."""
    if tag == "NN" and word in genders:
        return f"<NN:{genders[word]}>"
    if word.endswith(_FEMININE):
        return f"<{tag}:feminine>"
    ending = word[-2:] if word.endswith(_ENDINGS) else word[-1:]
    return f"<{tag}:{ending if len(ending) == 2 or ending in 'enst' else ''}>"


def tag_shares(word: str, entry: Entry | None, case: str, other_case: float) -> list[tuple[str, float]]:
    """`other_case` scales the tags that do not fit the word's case."""
    if entry is None:
        if not any(map(str.isalpha, word)):
            return [("CARD" if word[:1].isdigit() else _PUNCTUATION_TAGS.get(word[:1], "$("), 1)]
        return list(_UNKNOWN_WORD if word[:1].islower() else _UNKNOWN_NAME)
    if len(entry.tags) == 1 or case not in (LOWER, UPPER):
        return list(entry.tags)
    scaled = [
        (tag, share if (tag in NOUN_TAGS) == (case == UPPER) else share * other_case)
        for tag, share in entry.tags
    ]
    total = sum(share for _, share in scaled)
    return [(tag, share / total) for tag, share in scaled]
