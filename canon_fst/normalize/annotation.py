"""Lemmas and STTS tags for the modern forms, from the HanTa tagger."""

from itertools import groupby
from pathlib import Path

from canon_fst.errors import missing_extra
from canon_fst.text.document import Annotation, Normalized
from canon_fst.text.marks import bare

# HanTa's own refinements of STTS, and TIGER's name for PAV.
_STTS = {"NNA": "NN", "NNI": "NN", "PROAV": "PAV", "$(": "$("}
_NO_BRACKETS = str.maketrans("", "", "()")
# The tagger's time grows faster than the length of a word or a sentence.
_LONGEST_WORD = 70
_LONGEST_SENTENCE = 200


class Annotator:
    def __init__(self) -> None:
        try:
            from HanTa import HanoverTagger
        except ImportError:
            raise missing_extra("--annotate", "annotate") from None
        # Given a bare name, HanTa would unpickle a file of that name from the working directory.
        model = Path(HanoverTagger.__file__).with_name("morphmodel_ger.pgz")
        self._tagger = HanoverTagger.HanoverTagger(str(model))

    def annotate(self, normalized: Normalized) -> list[Annotation]:
        """A split token gets both lemmas and both tags, and the second token of a join gets none."""
        annotations = [Annotation("", "")] * len(normalized.chosen)
        for begin, end in normalized.passage.sentences():
            for first in range(begin, end, _LONGEST_SENTENCE):
                indexes = range(first, min(end, first + _LONGEST_SENTENCE))
                words = [
                    (index, word) for index in indexes for word in bare(normalized.chosen[index].text).split()
                ]
                tagged = zip(words, self._tag([word for _, word in words]), strict=True)
                for index, parts in groupby(tagged, key=lambda pair: pair[0][0]):
                    lemmas, tags = zip(*(annotation for _, annotation in parts), strict=True)
                    annotations[index] = Annotation(" ".join(lemmas), "+".join(tags))
        for index, kind in normalized.passage.protected.items():
            if kind == "foreign" and not annotations[index].tag.startswith("$"):
                annotations[index] = Annotation(normalized.chosen[index].text, "FM")
        return annotations

    def _tag(self, words: list[str]) -> list[Annotation]:
        tagged = self._tagger.tag_sent([word[-_LONGEST_WORD:] for word in words])
        return [
            Annotation(
                lemma if lemma and len(word) <= _LONGEST_WORD else word,
                _STTS.get(tag) or tag.translate(_NO_BRACKETS),
            )
            for word, (_, lemma, tag) in zip(words, tagged, strict=True)
        ]
