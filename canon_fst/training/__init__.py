"""Learning from old/modern pairs.

`trainer` makes a model `folder`. It gets new rules by `induction`, and fits `loglinear` weights for word
`types` and for `tokens` in context. `lm_text` reads the text for a language model.
"""
