"""`ocr correct` as a job over a tree of files."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from canon_fst.io.files import StrPath
from canon_fst.model.folder import DEFAULT_FOLDER
from canon_fst.ocr.correct.corrector import Corrector
from canon_fst.ocr.settings import CorrectionSettings


class CorrectionJob(NamedTuple):
    settings: CorrectionSettings

    def dependencies(self) -> Iterable[StrPath | None]:
        return DEFAULT_FOLDER, self.settings.model, self.settings.patterns

    def start(self) -> Callable[[StrPath], tuple[None, Iterable[str]]]:
        corrector = Corrector(self.settings)
        return lambda path: (None, corrector.correct_file(path))
