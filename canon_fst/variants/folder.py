"""The files of a variant model: `variants.json`, and the arrays that it names.

The arrays' name holds their checksum and the JSON file is written last, so a folder always holds
one whole model, the old or the new.
"""

import io
import json
import os
import re
import zipfile
import zlib
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from canon_fst.errors import CanonError
from canon_fst.io.files import checksum, write_atomically, write_text
from canon_fst.model.folder import MANIFEST
from canon_fst.variants import config
from canon_fst.variants.context.tagger import Transitions
from canon_fst.variants.context.token_filter import TokenFilter
from canon_fst.variants.data.corpus import Analysis, Entry
from canon_fst.variants.data.lexicon import Lexicon
from canon_fst.variants.filter.bagging import BaggedFilter
from canon_fst.variants.filter.filters import ClusterFilter, EditProbabilityFilter, SpSimFilter
from canon_fst.variants.generate.simplification import Simplifier
from canon_fst.variants.model import VariantModel
from canon_fst.variants.pipeline import TypePipeline

# The weights fit only the features of bagging.py and evidence.py: a change there is a new format.
FORMAT = 1
_TABLES = "variants.json"
_ARRAYS = re.compile(r"variants-[0-9a-f]{8}\.npz")
_FILTERS = {
    config.Clusters: ClusterFilter,
    config.SpSim: SpSimFilter,
    config.EditProbability: EditProbabilityFilter,
    config.Bagging: BaggedFilter,
}


def check_writable(folder: Path) -> None:
    """So that a wrong name shows before the training, not after it."""
    existing = next(path for path in (folder.resolve(), *folder.resolve().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise CanonError(f"{folder}: cannot write the model: {existing.name} is not a folder")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise CanonError(f"{folder}: cannot write the model: Permission denied")


def write_model(folder: Path, model: VariantModel) -> None:
    types = model.types
    arrays: dict[str, Any] = {
        f"rules{number}": np.frombuffer(simplifier._to_bytes(), np.uint8)
        for number, simplifier in enumerate(types.simplifiers)
    }
    parts: list[dict[str, Any]] = []
    for number, part in enumerate([*types.filters, *(model.context or ())]):
        values = {field.name: getattr(part, field.name) for field in fields(part)}  # type: ignore[arg-type]
        parts.append({name: value for name, value in values.items() if not isinstance(value, np.ndarray)})
        arrays |= {f"{number}.{name}": value for name, value in values.items() if name not in parts[-1]}
    packed = io.BytesIO()
    np.savez_compressed(packed, **arrays)
    name = _arrays_name(zlib.crc32(packed.getvalue()))
    tables = {
        "format": FORMAT,
        "arrays": name,
        "config": types.config.as_table(),
        "parts": parts,
        "entries": [[form, *analysis, count] for (form, analysis), count in types.lexicon.entries.items()],
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with write_atomically(folder / name) as stream:
            stream.write(packed.getvalue())
        write_text(folder / _TABLES, json.dumps(tables, ensure_ascii=False) + "\n")
        for path in folder.iterdir():
            if _ARRAYS.fullmatch(path.name) and path.name != name:
                path.unlink()
    except OSError as error:
        raise CanonError(f"{folder}: cannot write the model: {error.strerror}") from None


def read_model(folder: Path) -> VariantModel:
    try:
        tables = json.loads((folder / _TABLES).read_bytes())
        if tables["format"] != FORMAT:
            raise CanonError(
                f"{folder}: the variant model has format {tables['format']}, but this release of canon-fst "
                f"reads format {FORMAT}; upgrade canon-fst, or train the model again"
            )
        name = tables["arrays"]
        if not _ARRAYS.fullmatch(name) or name != _arrays_name(checksum(folder / name)):
            raise CanonError(f"{folder}: the model's {name} is damaged; train the model again")
        with np.load(folder / name, allow_pickle=False) as arrays:
            return _model(tables, dict(arrays))
    except OSError as error:
        cause = f"{Path(error.filename or '').name}: {error.strerror}"
        if os.path.lexists(folder / MANIFEST) and not os.path.lexists(folder / _TABLES):
            cause = "this is a model for `normalize`"
        raise CanonError(
            f"{folder}: no variant model here ({cause}); make one with `canon-fst variants train`"
        ) from None
    except (ValueError, LookupError, TypeError, AttributeError, zipfile.BadZipFile):
        raise CanonError(f"{folder}: the model's {_TABLES} is damaged; train the model again") from None


def _model(tables: dict[str, Any], arrays: dict[str, Any]) -> VariantModel:
    stored = config.parse_config(tables["config"])
    kinds = [_FILTERS[type(options)] for options in stored.filters]
    kinds += [Transitions, TokenFilter] * stored.has_context
    parts = []
    for number, (kind, values) in enumerate(zip(kinds, tables["parts"], strict=True)):
        prefix = f"{number}."
        own = {name.removeprefix(prefix): array for name, array in arrays.items() if name.startswith(prefix)}
        parts.append(kind(**values, **own))
    entries = {Entry(form, Analysis(*analysis)): count for form, *analysis, count in tables["entries"]}
    simplifiers = [
        Simplifier._from_bytes(arrays[f"rules{number}"].tobytes()) for number in range(len(stored.generators))
    ]
    types = TypePipeline(stored, Lexicon(entries), simplifiers, parts[: len(stored.filters)])
    return VariantModel(types, (parts[-2], parts[-1]) if stored.has_context else None)


def _arrays_name(crc: int) -> str:
    return f"variants-{crc:08x}.npz"
