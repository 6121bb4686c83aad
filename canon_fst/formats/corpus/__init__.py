"""Tokenized corpora: `conllu`, `cora` and `tcf` with their `listed` tokens, and tables of `pairs`."""
