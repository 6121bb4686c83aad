"""Spelling variants where there is no standard, and from dictionary quotations."""

from canon_fst.variants.finder import VariantFinder, corpus_statistics
from canon_fst.variants.generate.simplification import Simplifier
from canon_fst.variants.instantiation.headwords import Instance, Instantiation, instantiate

__all__ = ["Instance", "Instantiation", "Simplifier", "VariantFinder", "corpus_statistics", "instantiate"]
