"""canon-fst inside other programs: `spacy_component` and `ocrd`."""
