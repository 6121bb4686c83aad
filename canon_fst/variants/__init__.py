"""Spelling variants where there is no standard, after Barteld (2021), and from dictionary quotations.

`finder` is the public face of a `model`: a `pipeline` that generates and filters types, as `config` says,
and then perhaps a filter in context. `folder` stores it, `evaluation` scores it, and `documents` reads and
rewrites texts. Section and equation numbers in this package are Barteld's unless another author is named.
"""

from canon_fst.variants.finder import VariantFinder, corpus_statistics
from canon_fst.variants.generate.simplification import Simplifier
from canon_fst.variants.instantiation.headwords import Instance, Instantiation, instantiate

__all__ = ["Instance", "Instantiation", "Simplifier", "VariantFinder", "corpus_statistics", "instantiate"]
