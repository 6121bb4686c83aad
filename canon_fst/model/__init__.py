"""A model folder (`folder`) and what is in it.

`spelling` transliterates, `lexicon` looks words up, `rules` reads rewrite rules and `derivation` tells which
of them fired. `weights` holds log-linear models and `language_model` KenLM's. `respelling` is the pair model,
and `foreign` the list of foreign words. The three compilers and the `ngram` modules make these files, for the
default model and for users' own.
"""
