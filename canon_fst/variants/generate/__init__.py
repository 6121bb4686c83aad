"""From a word to its candidates in a vocabulary.

`generators` search by `edits` or by `ngrams`. Before that, `simplification` may merge the spellings that
`correspondences` lists or learns.
"""
