"""The minimal acceptor of a long word list, made in arrays.

It is the one that `word_list(...).minimize()` gives, with other numbers for its states, and far sooner.
The prefix tree is built and folded a whole depth at a time.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pynini

from canon_fst.fst.binary import OPENFST_ARC, from_arrays
from canon_fst.fst.strings import Fst

# A last arc after the key with this number. A key may have several, with different labels.
ENDING = np.dtype([("key", "i4"), ("label", "i4"), ("cost", "f4")])
# States are known by a hash of all that can follow them. Among a million, the chance that two share one
# by accident is 1 in 30 million.
_ARC = np.dtype([("source", "u8"), ("label", "i4"), ("cost", "f4"), ("target", "u8")])
_END_STATE = 1


class _Depth(NamedTuple):
    """The nodes of the prefix tree that this many letters lead to."""

    parents: np.ndarray
    letters: np.ndarray
    ending_nodes: np.ndarray
    endings: np.ndarray


def minimal_acceptor(keys: Sequence[str], endings: np.ndarray) -> Fst:
    """Accepts each ending after its key. The keys are sorted and distinct, and each has an ending.

    Costs are pushed towards the start, and must be so coarse that their sums are exact. The last state is
    the only final one.
    """
    depths = list(_prefix_tree(keys, endings))
    kept = []
    sources, arcs = np.zeros(0, np.int32), np.zeros(0, _ARC)
    while depths:
        depth = depths.pop()
        last = np.zeros(len(depth.endings), _ARC)
        last["label"], last["cost"] = depth.endings["label"], depth.endings["cost"]
        last["target"] = _END_STATE
        sources, arcs = np.concatenate([sources, depth.ending_nodes]), np.concatenate([arcs, last])
        cheapest = np.zeros(len(depth.parents), np.float32)
        if depths:
            cheapest[:] = np.inf
            np.minimum.at(cheapest, sources, arcs["cost"])
            arcs["cost"] -= cheapest[sources]
        states = np.zeros(len(depth.parents), np.uint64)
        np.add.at(states, sources, _hashes(arcs))
        arcs["source"] = states[sources]
        is_first = np.zeros(len(states), bool)
        is_first[np.unique(states, return_index=True)[1]] = True
        kept.append((states[is_first], arcs[is_first[sources]]))
        sources, arcs = depth.parents, np.zeros(len(states), _ARC)
        arcs["label"], arcs["cost"], arcs["target"] = depth.letters, cheapest, states
    return _numbered(*map(np.concatenate, zip(*reversed(kept), strict=True)))


def word_acceptor(costs: Mapping[str, float]) -> Fst:
    """The same for words whose last sign is their ending."""
    keys = sorted({word[:-1] for word in costs})
    numbers = {key: number for number, key in enumerate(keys)}
    endings = [(numbers[word[:-1]], ord(word[-1]), cost) for word, cost in costs.items()]
    return minimal_acceptor(keys, np.array(endings, ENDING))


def _prefix_tree(keys: Sequence[str], endings: np.ndarray) -> Iterator[_Depth]:
    text = np.frombuffer("".join(keys).encode("utf-32-le"), "<i4")
    lengths = np.fromiter(map(len, keys), np.int32, len(keys))
    starts = np.cumsum(lengths) - lengths
    ending_depths = lengths[endings["key"]]
    longer, nodes = np.arange(len(keys)), np.zeros(len(keys), np.int32)
    parents = letters = np.zeros(1, np.int32)
    for depth in range(lengths.max() + 1):
        here = endings[ending_depths == depth]
        yield _Depth(parents, letters, nodes[here["key"]], here)
        longer = longer[lengths[longer] > depth]
        parents, letters = nodes[longer], text[starts[longer] + depth]
        is_new = (np.diff(parents, prepend=-1) != 0) | (np.diff(letters, prepend=-1) != 0)
        nodes[longer] = np.cumsum(is_new) - 1
        parents, letters = parents[is_new], letters[is_new]


def _hashes(arcs: np.ndarray) -> np.ndarray:
    label_and_cost = arcs["label"].astype(np.uint64) << np.uint64(32) | arcs["cost"].view(np.uint32)
    return _mixed(_mixed(label_and_cost) + arcs["target"])


def _mixed(numbers: np.ndarray) -> np.ndarray:
    """The finalizer of SplitMix64."""
    numbers = (numbers ^ numbers >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    numbers = (numbers ^ numbers >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return numbers ^ numbers >> np.uint64(31)


def _numbered(states: np.ndarray, hashed: np.ndarray) -> Fst:
    """Both list a state once for each depth at which it occurs, the start first."""
    known, firsts = np.unique(np.append(states, np.uint64(_END_STATE)), return_index=True)
    numbers = np.argsort(np.argsort(firsts))
    sources = numbers[np.searchsorted(known, hashed["source"])]
    _, distinct = np.unique(sources << 32 | hashed["label"], return_index=True)
    sources, hashed = sources[distinct], hashed[distinct]
    arcs = np.zeros(len(hashed), OPENFST_ARC)
    arcs["ilabel"] = arcs["olabel"] = hashed["label"]
    arcs["cost"], arcs["target"] = hashed["cost"], numbers[np.searchsorted(known, hashed["target"])]
    finals = np.append(np.full(len(known) - 1, np.inf), 0)
    return pynini.Fst.read_from_string(from_arrays(finals, sources, arcs))
