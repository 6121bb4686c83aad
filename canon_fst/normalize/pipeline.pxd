from canon_fst.normalize.candidates.options cimport Analysis
from canon_fst.model.weights cimport Tally
