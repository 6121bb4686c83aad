"""From a passage to its modern forms.

`pipeline` picks the `period`, gets each type's `candidates` and chooses among them in `context`.
`marked` hides editors' brackets from all of that, and `choices` adapts the `result` to an editor's wishes.
`explain`, `review` and `evaluation` report on it, and `annotation` adds lemmas and the `tagger`'s tags.
"""
