"""Finite-state machinery that knows nothing of German.

`strings` builds Pynini FSTs from text, and `acceptors` from long word lists. `binary` turns an FST into NumPy
arrays and back. `arrays` stores FSTs in FAR archives and maps them into memory in the layout of
`structs.pxd`. `kbest` searches a lazily composed cascade, and `cascade` is its public face. `beam` is the
faster search that normalizing uses, and `viterbi` finds the best path through a sentence. `table` is their
hash table.
"""
