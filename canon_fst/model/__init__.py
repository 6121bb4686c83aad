"""A model folder (`folder`) and what is in it.

`spelling` transliterates, `lexicon` looks words up, `rules` reads rewrite rules and `derivation` tells which
of them fired. `weights` holds log-linear models and `language_model` KenLM's. `editor_compiler`,
`lexicon_compiler`, `respelling_compiler` and `ngram` make these files, for the default model and for
users' own.
"""
