from canon_fst.normalize.candidates.options cimport Analysis, Option
