"""Stretches of a file's text, packed small enough to unpack one for each concordance line."""

import zlib
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from canon_fst.search.store import NUMBER

BLOCK_WORDS = 256
# The lines of a common word lie close together.
_BLOCKS_CACHED = 2048


class Block(NamedTuple):
    text: str
    spans: np.ndarray
    """For each position: start and end in `text`, then start and end in the file."""

    def packed(self) -> tuple[bytes, bytes]:
        # Differences within a column are small, and so compress well.
        steps = np.diff(self.spans, axis=0, prepend=0).T.astype(NUMBER)
        return zlib.compress(self.text.encode(errors="replace")), zlib.compress(steps.tobytes())


@lru_cache(_BLOCKS_CACHED)
def unpack(rows: tuple[tuple[bytes, bytes], ...]) -> Block:
    """Neighbouring blocks as one."""
    text, parts = "", []
    for packed_text, packed_spans in rows:
        steps = np.frombuffer(zlib.decompress(packed_spans), NUMBER).reshape(4, -1)
        spans = steps.cumsum(axis=1, dtype=np.uint32).T
        spans[:, :2] += len(text)
        parts.append(spans)
        text += zlib.decompress(packed_text).decode()
    return Block(text, np.concatenate(parts))
