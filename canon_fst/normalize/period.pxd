from canon_fst.normalize.candidates.cache cimport Cached
