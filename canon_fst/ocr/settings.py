"""What a correction can be told."""

from dataclasses import dataclass

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath
from canon_fst.text.document import SURE

FORMATS = ("text", "page", "alto", "hocr", "abbyy")
ROUNDS = 3


@dataclass(frozen=True, kw_only=True)
class CorrectionSettings:
    model: StrPath | None = None
    """A folder that `canon-fst ocr train` wrote."""
    patterns: StrPath | None = None
    """A pattern file of the CIS Profiler, in place of the patterns that ship."""
    reader: str | None = None
    """The format of files, if it is not to be guessed."""
    encoding: str | None = None
    confidence: float = SURE
    """A change is made if its chance of being right is at least this."""
    normalizer: StrPath | None = None
    """A folder that `canon-fst train` wrote, whose rules, old words and language models are used."""

    def __post_init__(self) -> None:
        if not 0 < self.confidence <= 1:
            raise CanonError(f"the confidence must be above 0 and at most 1, not {self.confidence}")
        if self.reader not in (None, *FORMATS):
            raise CanonError(f"unknown OCR format '{self.reader}'; choose from {', '.join(FORMATS)}")
