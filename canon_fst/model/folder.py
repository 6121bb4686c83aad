"""A model folder and its manifest."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from canon_fst.errors import CanonError
from canon_fst.fst.cascade import Archive
from canon_fst.io.checkout import CHECKOUT, IS_CHECKOUT
from canon_fst.io.files import StrPath, checksum, write_text
from canon_fst.text.alphabet import PERIODS

FORMAT = 1
MODERN, TRAINED = "modern", "trained"
TRAINED_RULES = f"rules-{TRAINED}.tsv"
PROFILES = (*PERIODS, MODERN)
MANIFEST = "manifest.json"
DEFAULT_FOLDER = CHECKOUT / "canon_fst" / "default_model"


class Model:
    """Hands out the folder's files, each checked against the manifest."""

    def __init__(self, folder: StrPath | None = None, *, is_being_compiled: bool = False) -> None:
        self.folder = DEFAULT_FOLDER if folder is None else Path(folder)
        in_checkout = folder is None and IS_CHECKOUT
        if folder is not None:
            self._remedy = "name a complete model folder, or leave it out to use the default model"
        else:
            self._remedy = "run `python build.py`" if in_checkout else "install canon-fst again"
        manifest = self._read_manifest()
        self._checksums = manifest["files"]
        self.is_trained, self.has_capitals = bool(manifest.get("trained")), bool(manifest.get("capitals"))
        # A period has costs of its own. The modern profile borrows those of the last one.
        self.periods: tuple[str, ...] = (TRAINED,) if self.is_trained else PERIODS
        self.profiles: tuple[str, ...] = (TRAINED,) if self.is_trained else PROFILES
        if self.is_trained and not is_being_compiled:
            self.file(TRAINED_RULES)
        if in_checkout:
            self._check_sources(manifest.get("sources", {}), manifest.get("patterns", []))

    def period_of(self, profile: str) -> str:
        return self.periods[-1] if profile == MODERN else profile

    def file(self, name: str) -> Path:
        path = self.folder / name
        if not path.is_file():
            raise self._error(f"the model is incomplete: {name} is missing")
        if checksum(path) != self._checksums.get(name):
            if self.is_trained and name.endswith(".tsv"):
                raise CanonError(f"{path}: was edited; run `canon-fst compile {self.folder}`")
            raise self._error(f"the model is stale or damaged: {name} is not the file that was built")
        return path

    def ngram_file(self, name: str) -> Path:
        """A large n-gram model is kept in KenLM's binary form, which opens at once."""
        return self.file(f"{name}.binary" if f"{name}.binary" in self._checksums else f"{name}.arpa")

    def archive(self, name: str) -> Archive:
        return Archive(self.file(f"{name}.far"))

    def _read_manifest(self) -> dict[str, Any]:
        try:
            manifest = json.loads((self.folder / MANIFEST).read_bytes())
            version = manifest["format"]
            if version != FORMAT:
                raise CanonError(
                    f"{self.folder}: the model has format {version}, but this release of canon-fst "
                    f"reads format {FORMAT}; upgrade canon-fst, or build the model again"
                )
            return {**manifest, "files": dict(manifest["files"])}
        except OSError as error:
            raise self._error(f"no model here ({MANIFEST}: {error.strerror})") from None
        except (ValueError, KeyError, TypeError):
            raise self._error(f"the model's {MANIFEST} is damaged") from None

    def _check_sources(self, built_from: dict[str, int], patterns: list[str]) -> None:
        present = source_checksums(patterns)
        for name in sorted({*built_from, *present}):
            if built_from.get(name) != present.get(name):
                raise self._error(f"the model is stale: {name} has changed since it was built")

    def _error(self, cause: str) -> CanonError:
        return CanonError(f"{self.folder}: {cause}; {self._remedy}")


def source_checksums(patterns: Iterable[str]) -> dict[str, int]:
    paths = (path for pattern in patterns for path in sorted(CHECKOUT.glob(pattern)))
    return {path.relative_to(CHECKOUT).as_posix(): checksum(path) for path in paths}


def write_manifest(
    folder: Path,
    files: Iterable[str],
    *,
    is_trained: bool = False,
    has_capitals: bool = True,
    patterns: Sequence[str] = (),
) -> None:
    """`patterns` find the default model's sources in the checkout, those that are added later too."""
    manifest = {
        "format": FORMAT,
        "trained": is_trained,
        "capitals": has_capitals,
        "files": {name: checksum(folder / name) for name in files},
        "sources": source_checksums(patterns),
        "patterns": list(patterns),
    }
    write_text(folder / MANIFEST, json.dumps(manifest, indent=1, sort_keys=True) + "\n")
