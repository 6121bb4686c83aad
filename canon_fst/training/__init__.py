"""Learning from old/modern pairs.

`trainer` reads pairs from their `sources`, deals them into `folds`, and makes a model `folder`. It gets new
rules by `induction` and a model of `respelling`, and fits `changes` to the default's `loglinear` weights,
for word `types` and for `tokens` in context. `lm_text` reads the text for a language model.
"""
