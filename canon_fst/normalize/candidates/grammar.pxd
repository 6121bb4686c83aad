from canon_fst.model.lexicon cimport Entry, Lexicon
from canon_fst.normalize.candidates.scoring cimport Proposal
