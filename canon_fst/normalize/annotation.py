"""Lemmas and STTS tags for the modern forms, in context."""

import unicodedata
from itertools import groupby

from canon_fst.normalize.tagger import Tagger
from canon_fst.text.document import Annotation, Normalized
from canon_fst.text.marks import bare

# The tagger's time grows faster than the length of a word or a sentence.
_LONGEST_WORD = 70
_LONGEST_SENTENCE = 200
_STOPS = frozenset(".!?;:")
_CLAUSE_ENDS = ("$,", "$.")
_SUBORDINATING = ("KOUS", "PRELS", "PRELAT", "PWAV", "PWS", "PWAT")


class Annotator:
    def __init__(self) -> None:
        self._tagger = Tagger()

    def annotate(self, normalized: Normalized) -> list[Annotation]:
        """A split token gets both lemmas and both tags, and the second token of a join gets none."""
        chosen = normalized.chosen
        annotations = [Annotation("", "")] * len(chosen)
        for begin, end in normalized.passage.sentences():
            for first in range(begin, end, _LONGEST_SENTENCE):
                indexes = range(first, min(end, first + _LONGEST_SENTENCE))
                words = [(index, word) for index in indexes for word in bare(chosen[index].text).split()]
                tagged = zip(words, self._tag([word for _, word in words]), strict=True)
                for index, parts in groupby(tagged, key=lambda pair: pair[0][0]):
                    lemmas, tags = zip(*(annotation for _, annotation in parts), strict=True)
                    annotations[index] = Annotation(" ".join(lemmas), "+".join(tags))
        for index, (text, _, source) in enumerate(chosen):
            if source == "foreign" and any(map(str.isalpha, text)):
                annotations[index] = Annotation(text, "FM")
        return annotations

    def _tag(self, words: list[str]) -> list[Annotation]:
        tags = self._tagger.tags([_as_in_newspapers(word[-_LONGEST_WORD:]) for word in words])
        _mend_clauses([word.lower() for word in words], tags)
        return [
            Annotation(word, sign)
            if (sign := _tag_of_sign(word))
            else Annotation(self._tagger.lemma(word, tag) if len(word) <= _LONGEST_WORD else word, tag)
            for word, tag in zip(words, tags, strict=True)
        ]


def _tag_of_sign(word: str) -> str | None:
    if word in _STOPS or word == ",":
        return "$," if word == "," else "$."
    is_punctuation = all(unicodedata.category(sign)[0] == "P" and sign not in "&§%" for sign in word)
    return "$(" if is_punctuation else None


def _as_in_newspapers(word: str) -> str:
    """The virgule is the comma of old prints, and the tagger knows few kinds of dashes and quotes."""
    if word == "/":
        return ","
    if len(word) == 1 and not word.isascii() and _tag_of_sign(word):
        return "-" if unicodedata.category(word) == "Pd" else '"'
    return word


def _mend_clauses(words: list[str], tags: list[str]) -> None:
    """What a tagger cannot see from two neighbouring tags, and where the TIGER treebank departs from STTS."""
    for at, word in enumerate(words):
        if word.rstrip(".").isdecimal() and tags[at] != "ADJA":
            tags[at] = "CARD"
        if word == "als" and tags[at] == "APPR":
            tags[at] = "KOKOM"
        opening = at - 1 - (at > 0 and tags[at - 1] == "APPR")
        if word.startswith("welche") and opening >= 0 and tags[opening] == "$," and "?" not in words[at:]:
            is_attribute = tags[at] == "PWAT" and tags[at + 1 : at + 2] in (["NN"], ["ADJA"])
            tags[at] = tags[at] if is_attribute else "PRELS"
    begin = 0
    for end in [*(at for at, tag in enumerate(tags) if tag in _CLAUSE_ENDS), len(tags)]:
        clause = tags[begin:end]
        is_subordinate = any(tag in _SUBORDINATING for tag in clause[:2])
        # Such a clause ends in its finite verb, and the plural of that looks like an infinitive.
        lacks_verb = not any(tag.endswith(("FIN", "IZU")) or tag == "PTKZU" for tag in clause)
        if is_subordinate and lacks_verb and clause[-1].endswith("INF"):
            tags[end - 1] = clause[-1].replace("INF", "FIN")
        begin = end + 1
