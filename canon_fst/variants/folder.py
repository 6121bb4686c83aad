"""The files of a variant model: `variants.json`, and the arrays that it names.

The arrays' name holds their checksum and the JSON file is written last, so a folder always holds
one whole model, the old or the new.
"""

import io
import os
from dataclasses import fields
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import numpy as np

from canon_fst.io.hashes import checksum
from canon_fst.io.store import StoreFormat
from canon_fst.model.folder import MANIFEST
from canon_fst.variants import config
from canon_fst.variants.context.tagger import Transitions
from canon_fst.variants.context.token_filter import TokenFilter
from canon_fst.variants.data.corpus import Analysis, TaggedForm
from canon_fst.variants.data.inventory import Inventory
from canon_fst.variants.filter.bagging import BaggedFilter
from canon_fst.variants.filter.filters import ClusterFilter, EditProbabilityFilter, SpSimFilter
from canon_fst.variants.generate.simplification import Simplifier
from canon_fst.variants.model import VariantModel
from canon_fst.variants.pipeline import TypePipeline

_ARRAYS = f"variants-{'[0-9a-f]' * 8}.npz"
# The weights fit only the features of bagging.py and evidence.py: a change there is a new format.
STORE = StoreFormat(
    "variant model",
    "variants.json",
    versions=(1,),
    remedy="make one with `canon-fst variants train`",
    files=(_ARRAYS,),
)
_FILTERS = {
    config.Clusters: ClusterFilter,
    config.SpSim: SpSimFilter,
    config.EditProbability: EditProbabilityFilter,
    config.Bagging: BaggedFilter,
}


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
    name = _arrays_name(checksum(packed.getvalue()))
    tables = {
        "arrays": name,
        "config": types.config.as_table(),
        "parts": parts,
        "entries": [[form, *analysis, count] for (form, analysis), count in types.inventory.entries.items()],
    }
    with STORE.writing(folder) as draft:
        (draft / name).write_bytes(packed.getvalue())
        STORE.write_manifest(draft, tables)


def read_model(folder: Path) -> VariantModel:
    if os.path.lexists(folder / MANIFEST) and not os.path.lexists(folder / STORE.manifest):
        raise STORE.error(folder, "no variant model here (this is a model for `normalize`)")
    with STORE.reading(folder) as tables:
        name = tables["arrays"]
        if not fnmatchcase(name, _ARRAYS) or name != _arrays_name(checksum(folder / name)):
            raise STORE.error(folder, f"the model's {name} is damaged")
        with np.load(folder / name, allow_pickle=False) as arrays:
            return _model(tables, dict(arrays))


def _model(tables: dict[str, Any], arrays: dict[str, Any]) -> VariantModel:
    stored = config.parse_config(tables["config"])
    kinds = [_FILTERS[type(options)] for options in stored.filters]
    kinds += [Transitions, TokenFilter] * stored.has_context
    parts = []
    for number, (kind, values) in enumerate(zip(kinds, tables["parts"], strict=True)):
        prefix = f"{number}."
        own = {name.removeprefix(prefix): array for name, array in arrays.items() if name.startswith(prefix)}
        parts.append(kind(**values, **own))
    entries = {TaggedForm(form, Analysis(*analysis)): count for form, *analysis, count in tables["entries"]}
    simplifiers = [
        Simplifier._from_bytes(arrays[f"rules{number}"].tobytes()) for number in range(len(stored.generators))
    ]
    types = TypePipeline(stored, Inventory(entries), simplifiers, parts[: len(stored.filters)])
    return VariantModel(types, (parts[-2], parts[-1]) if stored.has_context else None)


def _arrays_name(crc: int) -> str:
    return f"variants-{crc:08x}.npz"
