from canon_fst.normalize.candidates.scoring cimport Proposal, add_found, add_unknown
