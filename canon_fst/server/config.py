"""What the front process and its workers both know."""

from dataclasses import dataclass
from typing import NamedTuple

from canon_fst.errors import CanonError
from canon_fst.normalize.pipeline import Settings


@dataclass(frozen=True)
class Config:
    settings: Settings
    index: str | None
    jobs: int
    most_bytes: int
    further_hosts: tuple[str, ...] = ()


class Choices(NamedTuple):
    """The settings that a request may change. None of them names a file."""

    method: str = "hmm"
    profile: str | None = None
    keep_case: bool | None = None


class Refusal(CanonError):
    """An error with a status. Any other CanonError is a 400."""

    def __init__(self, status: int, cause: str) -> None:
        super().__init__(status, cause)
        self.status, self.cause = status, cause

    def __str__(self) -> str:
        return self.cause
