from canon_fst.normalize.candidates.scoring cimport Proposal, add_found, add_pair_gap, add_unknown
