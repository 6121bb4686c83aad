"""What a word's letters say where the lexicon is silent: is it German, a name, or foreign?"""

import math

from canon_fst.model.folder import Model
from canon_fst.model.foreign import foreign_cost
from canon_fst.model.language_model import LN_10, load_kenlm
from canon_fst.model.respelling import Respeller, spaced


class LetterModels:
    """A model of format 1 has only the German and the foreign letter model."""

    def __init__(self, model: Model) -> None:
        self._german, self._foreign = (load_kenlm(model.ngram_file(name)) for name in ("german", "foreign"))
        self._last_scored = "", (0.0, 0.0)
        self.respeller: Respeller | None = None
        self.knows_foreign_words = "foreign.far" in model.checksums
        if self.knows_foreign_words:
            self._names, self._words = (
                load_kenlm(model.ngram_file("names")),
                model.archive("foreign")["words"],
            )
            self.respeller = Respeller(
                model.archive("respelling")["respell"], load_kenlm(model.ngram_file("pairs"))
            )

    def costs(self, key: str) -> tuple[float, float]:
        """As today's German and as a foreign word. Asked twice in a row for most unknown words."""
        if self._last_scored[0] != key:
            letters = spaced(key).encode()
            costs = -LN_10 * self._german.score(letters), -LN_10 * self._foreign.score(letters)
            self._last_scored = key, costs
        return self._last_scored[1]

    def name_cost(self, key: str) -> float:
        return -LN_10 * self._names.score(spaced(key).encode())

    def foreign_word_cost(self, key: str) -> float:
        """Infinite for a word that no foreign list has."""
        return foreign_cost(self._words, key) if self.knows_foreign_words else math.inf
