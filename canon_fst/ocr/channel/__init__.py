"""What was printed, given what was read.

`confusions` has the misreadings, `beam` searches the lexicon through them, and `readings` gives a token's
readings out of context. `estimate` fits their costs to a text. `knowledge` is what holds before a text is
seen, and `folder` stores what was learnt of it.
"""
