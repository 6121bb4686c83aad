"""Tokenized corpora: `conllu`, `cora`, `tcf`, and tables of old/modern `pairs`."""
