"""What a token may stand for, out of context.

`analysis` is the way in. It gives `options`, which `cache` keeps, and which `common` has ready for common
words. `proposer` runs the cascades, and adds the `entries` for old words. `scoring` weighs what it finds,
with the help of `letters`, and `grammar` drops what would change a tense or an ending.

`exceptions` and a trained model's `memory` give forms outright, and `edition` proposes what else such a model
has learnt. `names`, `joins` and `torn` revise an analysis in the light of its neighbours.
"""
