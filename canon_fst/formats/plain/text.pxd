from canon_fst.text.builder cimport TextBuilder
