"""Lemmas of modern words out of context. There are far fewer types than tokens, and the tagger is slow."""

from importlib.util import find_spec

from canon_fst.errors import how_to_install
from canon_fst.normalize.tagger import Tagger
from canon_fst.search.terms import LONGEST_WORD, fold

NEEDS_EXTRA = f"lemmas need {how_to_install('annotate')}"
# A reading counts if it is at most this much less likely than the best one, in natural logs.
_MARGIN = 3.5


def can_lemmatize() -> bool:
    return find_spec("HanTa") is not None


class Lemmatizer(Tagger):
    def lemmas(self, word: str) -> set[str]:
        """`weiß` has both `wissen` and `weiß`."""
        if not word.isalpha() or len(word) > LONGEST_WORD:
            return {fold(word)}
        tags = self.readings(word, _MARGIN)
        # Nearly any word might be a name, which would make it a lemma of its own.
        tags = tags[:1] + [tag for tag in tags[1:] if tag not in ("NE", "FM", "XY")]
        return {fold(self.lemma(word, tag)) for tag in tags} or {fold(word)}
