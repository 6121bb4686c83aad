"""A model folder and its manifest."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from canon_fst.errors import CanonError
from canon_fst.fst.cascade import Archive
from canon_fst.io.checkout import CHECKOUT, IS_CHECKOUT
from canon_fst.io.files import StrPath
from canon_fst.io.hashes import checksum
from canon_fst.io.store import StoreFormat
from canon_fst.model.rules import Rule, read_rules
from canon_fst.text.alphabet import PERIODS

MODERN, TRAINED, UPPER_GERMAN = "modern", "trained", "upper-german"
TRAINED_RULES = f"rules-{TRAINED}.tsv"
PROFILES = (*PERIODS, UPPER_GERMAN, MODERN)
RULE_PROFILES = (*PERIODS, UPPER_GERMAN)
MANIFEST = "manifest.json"
STORE = StoreFormat(
    "model",
    MANIFEST,
    versions=(1, 2),
    remedy="name a complete model folder, or leave it out to use the default model",
)
DEFAULT_FOLDER = CHECKOUT / "canon_fst" / "default_model"


class Model:
    """Hands out the folder's files, each checked against the manifest."""

    def __init__(self, folder: StrPath | None = None, *, is_being_compiled: bool = False) -> None:
        self.folder = DEFAULT_FOLDER if folder is None else Path(folder)
        self.is_default = folder is None
        in_checkout = self.is_default and IS_CHECKOUT
        remedy = "run `python build.py`" if in_checkout else "install canon-fst again"
        self._store = STORE._replace(remedy=remedy) if folder is None else STORE
        with self._store.reading(self.folder) as manifest:
            self.format: int = manifest["format"]
            self.checksums: dict[str, int] = dict(manifest["files"])
        self.is_trained, self.has_capitals = bool(manifest.get("trained")), bool(manifest.get("capitals"))
        self.has_periods = not (self.is_trained and self.format == 1)
        # A period has costs of its own. The other profiles borrow them.
        self.periods: tuple[str, ...] = PERIODS if self.has_periods else (TRAINED,)
        self.profiles: tuple[str, ...] = PROFILES if self.has_periods else (TRAINED,)
        self.usual_period: str | None = manifest.get("period")
        """That of a trained model's pairs, if most of them share one."""
        if self.is_trained and not is_being_compiled:
            for name in self.checksums:
                if name.startswith("rules-"):
                    self.file(name)
        if in_checkout:
            self._check_sources(manifest.get("sources", {}), manifest.get("patterns", []))

    def period_of(self, profile: str) -> str:
        """Whose weights a profile uses."""
        return {MODERN: self.periods[-1], UPPER_GERMAN: self.periods[0]}.get(profile, profile)

    def rules_of(self, profile: str) -> str:
        """The name of a profile's editor and rule table."""
        return self.periods[-1] if profile == MODERN else profile

    def rules(self, profile: str) -> list[Rule]:
        tables = [f"rules-{self.rules_of(profile)}.tsv", *[TRAINED_RULES] * self.is_trained]
        return joined_rules(map(self.file, tables))

    def optional_file(self, name: str) -> Path | None:
        """One that models of format 1 lack."""
        return self.file(name) if name in self.checksums else None

    def file(self, name: str) -> Path:
        path = self.folder / name
        if not path.is_file():
            raise self._error(f"the model is incomplete: {name} is missing")
        if checksum(path) != self.checksums.get(name):
            if self.is_trained and name.endswith(".tsv"):
                raise CanonError(f"{path}: was edited; run `canon-fst compile {self.folder}`")
            raise self._error(f"the model is stale or damaged: {name} is not the file that was built")
        return path

    def ngram_file(self, name: str) -> Path:
        """A large n-gram model is kept in KenLM's binary form, which opens at once."""
        return self.file(f"{name}.binary" if f"{name}.binary" in self.checksums else f"{name}.arpa")

    def archive(self, name: str) -> Archive:
        return Archive(self.file(f"{name}.far"))

    def _check_sources(self, built_from: dict[str, int], patterns: list[str]) -> None:
        present = source_checksums(patterns)
        for name in sorted({*built_from, *present}):
            if built_from.get(name) != present.get(name):
                raise self._error(f"the model is stale: {name} has changed since it was built")

    def _error(self, cause: str) -> CanonError:
        return self._store.error(self.folder, cause)


def joined_rules(tables: Iterable[Path]) -> list[Rule]:
    """A later table's rule replaces the same rule of an earlier one."""
    return list({rule.name: rule for table in tables for rule in read_rules(table)}.values())


def source_checksums(patterns: Iterable[str]) -> dict[str, int]:
    paths = (path for pattern in patterns for path in sorted(CHECKOUT.glob(pattern)))
    return {path.relative_to(CHECKOUT).as_posix(): checksum(path) for path in paths}


def write_manifest(
    folder: Path,
    files: Iterable[str],
    *,
    version: int = STORE.versions[-1],
    is_trained: bool = False,
    has_capitals: bool = True,
    usual_period: str | None = None,
    patterns: Sequence[str] = (),
) -> None:
    """`patterns` find the default model's sources in the checkout, those that are added later too."""
    manifest = {
        "format": version,
        "trained": is_trained,
        "capitals": has_capitals,
        "period": usual_period,
        "files": {name: checksum(folder / name) for name in files},
        "sources": source_checksums(patterns),
        "patterns": list(patterns),
    }
    STORE.write_manifest(folder, manifest, indent=1, sort_keys=True)
