"""The choice among candidates in a sentence.

`chooser` decodes under the language models, whose word `classes` stand in for rare words. `reranker` settles
close calls by the rest of the passage, and `capitals` gives the chosen forms today's case.
"""
