"""Running from a checkout, where a compiled module would silently shadow its edited source."""

import json
from pathlib import Path

from canon_fst.io.hashes import checksum

CHECKOUT = Path(__file__).parents[2]
IS_CHECKOUT = (CHECKOUT / "grammars" / "rewrite.tsv").exists()
# setup.py writes the checksum of every source that it has compiled in place.
_COMPILED = CHECKOUT / ".build" / "compiled.json"


def refuse_stale_modules() -> None:
    if not IS_CHECKOUT:
        return
    if not _COMPILED.exists():
        raise ImportError(f"{CHECKOUT}: the modules are not compiled; run `make model`")
    for name, compiled_from in json.loads(_COMPILED.read_bytes()).items():
        if not (CHECKOUT / name).is_file() or checksum(CHECKOUT / name) != compiled_from:
            raise ImportError(f"{CHECKOUT / name}: has changed since it was compiled; run `make model`")
