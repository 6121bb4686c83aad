"""An editor's work on a normalized text, shared by `canon-fst review` and the page.

`questions` groups the words into what one decision settles. `agenda` orders them, with the like words
that `lessons` finds for each correction, and `table` prints that order. `corrections` reads the file of
decisions and applies it.
"""
