"""Historical German in, modern spelling out. The names in `__all__` are the whole public API."""

from canon_fst import io  # noqa: F401 (first, since it checks the compiled modules)
from canon_fst.errors import CanonError, CanonWarning
from canon_fst.fst.cascade import Cascade, Hit
from canon_fst.normalizer import Normalizer
from canon_fst.text.document import Candidate, Token

__all__ = ["Candidate", "CanonError", "CanonWarning", "Cascade", "Hit", "Normalizer", "Token"]
