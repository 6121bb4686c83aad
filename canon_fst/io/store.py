"""Folders that users keep: a manifest with the version of their format, and the files that go with it."""

import json
import os
import tempfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, NamedTuple

from canon_fst.errors import CanonError
from canon_fst.io.files import write_text


def check_version(place: Path, kind: str, version: object, readable: Sequence[int]) -> None:
    if version not in readable:
        raise CanonError(
            f"{place}: the {kind} has format {version}, but this release of canon-fst "
            f"reads format {' or '.join(map(str, readable))}; upgrade canon-fst"
        )


class StoreFormat(NamedTuple):
    kind: str
    """What messages call such a folder."""
    manifest: str
    versions: Sequence[int]
    """All of them are read, and the last is written."""
    remedy: str
    """What to do about a missing or damaged folder."""
    files: Collection[str] = ()
    """Names or glob patterns of what the folder may hold, in any version. Only writers need them."""

    def error(self, folder: Path, cause: str) -> CanonError:
        return CanonError(f"{folder}: {cause}; {self.remedy}")

    @contextmanager
    def reading(self, folder: Path) -> Iterator[dict[str, Any]]:
        """The manifest. If the block misses a file or a field, or finds a wrong value, that is reported."""
        try:
            manifest = json.loads((folder / self.manifest).read_bytes())
            check_version(folder, self.kind, manifest["format"], self.versions)
            yield manifest
        except OSError as error:
            cause = f"{Path(error.filename or '').name}: {error.strerror}"
            raise self.error(folder, f"no {self.kind} here ({cause})") from None
        except (ValueError, LookupError, TypeError, AttributeError):
            raise self.error(folder, f"the model's {self.manifest} is damaged") from None

    def write_manifest(self, folder: Path, fields: dict[str, Any], **layout: Any) -> None:
        """`fields` may name an older format. `layout` goes to `json.dumps`."""
        manifest = {"format": self.versions[-1], **fields}
        write_text(folder / self.manifest, json.dumps(manifest, ensure_ascii=False, **layout) + "\n")

    def check_writable(self, target: Path) -> None:
        """The rule for overwriting: an earlier store of this kind is replaced, and nothing else is lost.

        Call it before the training too, so that a wrong name shows at once.
        """
        existing = _nearest_existing(target)
        if not existing.is_dir():
            raise CanonError(f"{target}: cannot write the model: {existing.name} is not a folder")
        if not os.access(existing, os.R_OK | os.W_OK | os.X_OK):
            raise CanonError(f"{target}: cannot write the model: Permission denied")
        if (taken := self._own_files(target)) and not self._has_manifest(target):
            raise CanonError(
                f"{target}: holds {taken[0].name}, which is no part of such a model and would be replaced; "
                "name another folder"
            )

    @contextmanager
    def writing(self, target: Path) -> Iterator[Path]:
        """A scratch folder whose files go to `target` only if the block ends without an error."""
        try:
            self.check_writable(target)
            with tempfile.TemporaryDirectory(dir=_nearest_existing(target), prefix=".canon-fst-") as scratch:
                (draft := Path(scratch, "new")).mkdir()
                yield draft
                self._move(draft, target.resolve())
        except OSError as error:
            raise CanonError(f"{target}: cannot write the model: {error.strerror}") from None

    def _move(self, draft: Path, target: Path) -> None:
        if not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            draft.rename(target)
            return
        names = {path.name for path in draft.iterdir()}
        # The manifest comes last, since it vouches for the rest.
        for name in sorted(names, key=lambda name: name == self.manifest):
            (draft / name).replace(target / name)
        for path in self._own_files(target):
            if path.name not in names:
                path.unlink()

    def _own_files(self, folder: Path) -> list[Path]:
        patterns = [self.manifest, *self.files]
        paths = sorted(folder.iterdir()) if folder.is_dir() else []
        return [path for path in paths if any(fnmatchcase(path.name, pattern) for pattern in patterns)]

    def _has_manifest(self, folder: Path) -> bool:
        """Other programs have a `manifest.json` too. One that is no JSON at all is ours, and damaged."""
        try:
            return isinstance(json.loads((folder / self.manifest).read_bytes())["format"], int)
        except ValueError:
            return True
        except (OSError, LookupError, TypeError):
            return False


def _nearest_existing(target: Path) -> Path:
    return next(path for path in (target.resolve(), *target.resolve().parents) if os.path.lexists(path))
