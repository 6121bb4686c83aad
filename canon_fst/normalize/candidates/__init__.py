"""What a token may stand for, out of context.

`analysis` is the way in, and gives `options`, which `cache` keeps. `proposer` runs the cascades and
`scoring` weighs what they find. `exceptions` and a trained model's `memory` give forms outright, and
`edition` proposes what else such a model has learnt. `names`, `joins` and `torn` revise an analysis in the
light of its neighbours.
"""
