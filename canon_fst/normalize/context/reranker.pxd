from canon_fst.model.lexicon cimport Entry
from canon_fst.normalize.candidates.options cimport Analysis, Option
from canon_fst.model.weights cimport Tally
