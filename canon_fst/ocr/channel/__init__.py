"""What was printed, given what was read.

`confusions` has the misreadings, and `prints` the words of old prints. `beam` searches one lexicon through
the confusions, `look` both, and `readings` gives a token's readings out of context. `estimate` fits their
costs to a text, and `library` the mixture of periods. `knowledge` is what holds before a text is seen, and
`folder` stores what was learnt of it.
"""
