"""An n-gram model as KenLM's quantized trie, which has a third of the size of its hash tables.

The scores are the same, since each of the rounded values gets a bin of its own. A look-up takes longer.
KenLM's lm/search_trie.cc, lm/trie.cc and lm/quantize.cc define the format.
"""

import struct
from pathlib import Path

import numpy as np

from canon_fst.io.files import write_atomically
from canon_fst.model.ngram import NgramModel
from canon_fst.model.ngram_files import binary_header, murmur, rounded_scores

_QUANTIZED_TRIE, _TRIE_VERSION, _BINS_VERSION = 3, 1, 2
_UNIGRAM = np.dtype([("probability", "f4"), ("backoff", "f4"), ("first_child", "u8")])


def write_trie(path: Path, model: NgramModel) -> None:
    """An n-gram's parent is the n-gram without its first word. Words are numbered by their hashes."""
    hashes = np.array([murmur(word.encode()) for word in model.vocabulary[1:]], np.uint64)
    # The rows of each level in the order of the file. The unknown word comes first, and has no hash.
    orders = [np.append(0, np.argsort(hashes) + 1)]
    numbers = np.argsort(orders[0])
    words, first_children = [orders[0]], []
    for length, level in enumerate(model.levels[1:], 2):
        parents, firsts = np.argsort(orders[-1])[level.suffixes], numbers[model.columns(length)[0]]
        order = np.lexsort((firsts, parents))
        first_children.append(np.searchsorted(parents[order], np.arange(len(orders[-1]) + 1)))
        orders.append(order)
        words.append(firsts[order])
    scores = [rounded_scores(model, length)[:, order] for length, order in enumerate(orders, 1)]

    unigrams = np.zeros(len(numbers) + 2, _UNIGRAM)
    unigrams["probability"][:-2], unigrams["backoff"][:-2] = scores[0]
    unigrams["first_child"][:-1] = first_children[0]
    # Compared as bits, since the sign of a zero tells whether longer n-grams go on.
    bins = [np.unique(np.concatenate(row).view(np.uint32)) for row in zip(*scores[1:], strict=True)]
    probability_bits, backoff_bits = (len(each).bit_length() for each in bins)
    tables, levels = b"", []
    for length in range(2, len(orders) + 1):
        probabilities, backoffs = (
            bins[row].searchsorted(scores[length - 1][row].view(np.uint32)) for row in (0, 1)
        )
        fields = [(words[length - 1], len(numbers).bit_length()), (probabilities, probability_bits)]
        tables += np.resize(bins[0], 1 << probability_bits).tobytes()
        if length < len(orders):
            fields.insert(1, (backoffs, backoff_bits))
            fields.append((first_children[length - 1], len(orders[length]).bit_length()))
            tables += np.resize(bins[1], 1 << backoff_bits).tobytes()
        levels.append(_packed(fields, len(probabilities) + 1))

    with write_atomically(path) as stream:
        stream.write(binary_header(model, _QUANTIZED_TRIE, _TRIE_VERSION))
        stream.write(struct.pack("=Q", len(hashes)) + np.sort(hashes).tobytes() + bytes(8))
        stream.write(struct.pack("=BBB5x", _BINS_VERSION, probability_bits, backoff_bits) + tables)
        stream.writelines([unigrams.tobytes(), *levels])
        stream.write("".join(model.vocabulary[row] + "\0" for row in orders[0]).encode())


def _packed(fields: list[tuple[np.ndarray, int]], records: int) -> bytes:
    """Records of these values with so many bits each, and room for the reader to overshoot."""
    bits = np.zeros((sum(width for _, width in fields), records), np.uint8)
    at = 0
    for values, width in fields:
        for bit in range(width):
            bits[at + bit, : len(values)] = values >> bit & 1
        at += width
    return np.packbits(bits.T, bitorder="little").tobytes() + bytes(8)
