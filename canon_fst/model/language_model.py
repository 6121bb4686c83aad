"""KenLM models as the decoder sees them: numbered states, numbered tokens and costs in natural logs."""

import math
import re
from pathlib import Path
from typing import Any

import cython
from cython.cimports.canon_fst.fst.table import Table

from canon_fst.errors import CanonError
from canon_fst.fst.viterbi import Transitions
from canon_fst.io.files import StrPath, quiet_stderr

LN_10 = math.log(10)
# Every model's first two states, as the decoder expects them.
SENTENCE_START, NO_HISTORY = 0, 1


def load_kenlm(path: StrPath) -> Any:
    import kenlm  # Here, since most stages of the build do without it.

    if not Path(path).is_file():
        raise CanonError(f"{path}: no such language model file")
    config = kenlm.Config()
    config.show_progress = False
    config.arpa_complain = kenlm.ARPALoadComplain.NONE
    try:
        with quiet_stderr():
            return kenlm.Model(str(path), config)
    except (OSError, UnicodeError) as error:
        # KenLM's message begins with the place in its C++ source.
        cause = re.sub(r"(?s)^.* threw \w+( because `.*?')?\.\s*", "", str(error)).removesuffix(")")
        cause = (
            "unreadable bytes" if isinstance(error, UnicodeError) else "".join(filter(str.isprintable, cause))
        )
        raise CanonError(f"{path}: not an ARPA or KenLM binary model: {cause[:200]}") from None


class LanguageModel:
    """A step costs what the history says of a token beyond the token's own frequency.

    Candidates come with their frequency already in their cost, so `discount` of the model's
    unigram score is taken out again.
    """

    def __init__(self, path: StrPath, weight: float, discount: float, cache_bits: int = 20) -> None:
        import kenlm

        self._model, self._new_state = load_kenlm(path), kenlm.State
        self._weight, self._discount = weight * LN_10, discount
        begin, no_history, self._following = kenlm.State(), kenlm.State(), kenlm.State()
        self._model.BeginSentenceWrite(begin)
        self._model.NullContextWrite(no_history)
        self._states, self._score = [begin, no_history], self._model.BaseScore
        # By the hash of a state's words, which is all that KenLM itself knows of an n-gram.
        self._state_numbers = Table()
        for number in (SENTENCE_START, NO_HISTORY):
            self._state_numbers.find(hash(self._states[number]), number)
        self._spellings: list[str] = []
        self._token_numbers: dict[str, int] = {}
        self._add("<unk>")
        self.end = self._add("</s>")
        self.transitions = Transitions(self._advance, cache_bits)

    def token(self, spelling: str) -> int:
        """0 for a spelling that the model does not know."""
        if (number := self._token_numbers.get(spelling)) is not None:
            return number
        return self._add(spelling) if spelling.isprintable() and spelling in self._model else 0

    def spelling(self, token: int) -> str:
        return self._spellings[token]

    def _add(self, spelling: str) -> int:
        number = self._token_numbers[spelling] = len(self._spellings)
        self._spellings.append(spelling)
        alone: float = self._score(self._states[NO_HISTORY], spelling, self._new_state())
        self._discounts.push_back(self._discount * alone)
        return number

    def _advance(self, state: cython.int, token: cython.int) -> tuple[float, int]:
        score: float = self._score(self._states[state], self._spellings[token], self._following)
        number: cython.Py_ssize_t = self._state_numbers.find(hash(self._following), len(self._states))[0]
        if number == len(self._states):
            self._states.append(self._following)
            self._following = self._new_state()
        return self._weight * (self._discounts[token] - score), number
