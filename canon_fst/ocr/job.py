"""`ocr correct` as a job over a tree of files."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from canon_fst.io.files import StrPath
from canon_fst.model.folder import DEFAULT_FOLDER
from canon_fst.ocr.correct.corrector import Corrector
from canon_fst.ocr.settings import CorrectionSettings


class CorrectionJob(NamedTuple):
    settings: CorrectionSettings
    to: Literal["html"] | None = None

    def dependencies(self) -> Iterable[StrPath | None]:
        return DEFAULT_FOLDER, self.settings.model, self.settings.normalizer, self.settings.patterns

    def start(self) -> Callable[[StrPath], tuple[str | None, Iterable[str]]]:
        corrector = Corrector(self.settings)
        return lambda path: (self.to, corrector.correct_file(path, to=self.to))
