"""From a passage to its modern forms.

`pipeline` picks the `period`, gets each type's `candidates` and chooses among them in `context`.
`marked` hides editors' brackets from all of that.
`explain`, `review` and `evaluation` report on that, and `annotation` adds lemmas and tags.
"""
