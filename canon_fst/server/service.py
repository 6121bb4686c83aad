"""What a worker keeps loaded between requests."""

from dataclasses import replace
from functools import cached_property, lru_cache

from canon_fst.errors import CanonError
from canon_fst.model.derivation import Deriver
from canon_fst.normalize.annotation import Annotator
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.ocr import Suggester
from canon_fst.search.generation import Generator
from canon_fst.search.index import Index
from canon_fst.server.config import Choices, Config

_PIPELINES = 6


class Service:
    def __init__(self, config: Config) -> None:
        self.config = config
        self._pipelines = lru_cache(_PIPELINES)(Pipeline)
        self.model = self._pipelines(config.settings).model
        self.deriver = lru_cache(None)(self._deriver)

    def pipeline(self, choices: Choices) -> Pipeline:
        method, profile, keep_case = choices
        if profile not in (None, *self.model.profiles):
            raise CanonError(f"the model has no profile '{profile}', only {', '.join(self.model.profiles)}")
        given = self.config.settings
        keep_case = given.keep_case if keep_case is None else keep_case
        return self._pipelines(
            replace(given, method=method, profile=profile or given.profile, keep_case=keep_case)
        )

    def _deriver(self, profile: str) -> Deriver:
        return Deriver(self.model.rules(profile))

    @cached_property
    def index(self) -> Index | None:
        return Index(self.config.index, self.config.settings.model) if self.config.index else None

    @cached_property
    def generator(self) -> Generator:
        return Generator(self.pipeline(Choices()))

    @cached_property
    def suggester(self) -> Suggester:
        return Suggester()

    @cached_property
    def annotator(self) -> Annotator:
        return Annotator()
