import unicodedata
from pathlib import Path

import pytest

from canon_fst.io.tables import read_table

CASES = list(read_table(Path(__file__).with_name("cases.tsv"), ["kind", "input", "expected"]))


@pytest.mark.parametrize("form", ["NFC", "NFD"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['kind']}-{case.place.rpartition(':')[2]}")
def test_case(normalizer, case, form):
    old, expected = (case[column].replace("\\n", "\n") for column in ("input", "expected"))
    modern = normalizer.normalize(unicodedata.normalize(form, old))
    assert unicodedata.normalize("NFC", modern) == expected, case.place
