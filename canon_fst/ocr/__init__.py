"""OCR of historical German: suggestions for a token, a document's profile, and correction in context.

`letters` folds a token for the searches in `suggest` and `channel`; `correct` decides, and `train` learns.
`settings`, `job` and `normalizing` connect these to folders and the normalizer; `reports` and `proof_sheet`
write the results.
"""

from canon_fst.ocr.correct.corrector import Change, Corrector
from canon_fst.ocr.correct.profile import Finding, Profile
from canon_fst.ocr.settings import CorrectionSettings
from canon_fst.ocr.suggest.suggester import Interpretation, Step, Suggester

__all__ = [
    "Change",
    "CorrectionSettings",
    "Corrector",
    "Finding",
    "Interpretation",
    "Profile",
    "Step",
    "Suggester",
]
