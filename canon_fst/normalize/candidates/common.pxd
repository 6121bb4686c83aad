from canon_fst.model.lexicon cimport Entry, Lexicon
from canon_fst.normalize.candidates.options cimport Analysis, Option
