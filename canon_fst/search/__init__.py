"""Search in old texts with modern words. The names in `__all__` are public.

`indexing/` fills the `store`, and `terms` and `lemmas` say what leads to a spelling in it. `index` answers
queries: `query` turns one into terms, `scope` picks the files, `matching` finds the places, `concordance`
reads them from `blocks`, and `nearest` helps if there are none. `output` writes `results`. `generation`
guesses spellings without an index.
"""

from canon_fst.search.index import Index
from canon_fst.search.results import Line, Matches, Spelling, Usage

__all__ = ["Index", "Line", "Matches", "Spelling", "Usage"]
