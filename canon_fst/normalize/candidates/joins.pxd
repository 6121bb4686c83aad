from canon_fst.model.lexicon cimport Entry
from canon_fst.normalize.candidates.options cimport Analysis, Option
