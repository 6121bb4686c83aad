"""The pipeline's result. Most writers want only the modern forms, so the other columns are made on demand."""

from functools import cached_property

from canon_fst.normalize.candidates.options import Analysis, all_candidates, best_candidates, best_forms
from canon_fst.text.document import Candidate, Normalized, Passage


class Result(Normalized):
    def __init__(self, passage: Passage, analyses: list[Analysis], profile: str) -> None:
        self.passage, self.profile, self.annotations = passage, profile, []
        self._analyses = analyses
        self.revised: dict[int, Candidate] = {}
        """The tokens that do not get their best candidate as it is."""
        self.shares: dict[int, float] = {}
        """For tokens in doubt: the chosen candidate's share of their chances."""

    @cached_property
    def candidates(self) -> list[tuple[Candidate, ...]]:  # type: ignore[override]
        return all_candidates(self._analyses)

    @cached_property
    def chosen(self) -> list[Candidate]:  # type: ignore[override]
        chosen = best_candidates(self._analyses)
        for index, candidate in self.revised.items():
            chosen[index] = candidate
        return chosen

    @cached_property
    def confidences(self) -> list[float]:  # type: ignore[override]
        confidences = [analysis.coverage for analysis in self._analyses]
        for index, share in self.shares.items():
            confidences[index] *= share
        return confidences

    def forms(self) -> list[str]:
        if "chosen" in vars(self):  # Whoever asked for the column may have changed it.
            return super().forms()
        forms = best_forms(self.passage.words, self._analyses)
        for index, candidate in self.revised.items():
            forms[index] = candidate.text
        return forms

    def __reduce__(self) -> tuple[object, ...]:
        columns = self.candidates, self.chosen, self.confidences, self.annotations
        return Normalized, (self.passage, *columns, self.profile)
