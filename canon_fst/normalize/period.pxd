from canon_fst.model.lexicon cimport Entry
from canon_fst.normalize.candidates.cache cimport Cached
