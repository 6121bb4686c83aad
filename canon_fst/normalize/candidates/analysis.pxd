from canon_fst.normalize.candidates.options cimport Analysis, Option
from canon_fst.normalize.candidates.scoring cimport Proposal, add_coverage
from canon_fst.model.weights cimport Tally
from canon_fst.model.lexicon cimport Entry
