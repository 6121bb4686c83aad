"""The alphabet that grammars, lexicon and search share. A label is a Unicode code point.

Words are searched as keys: lower-case strings over KEY_LETTERS. That leaves capitals and
punctuation free to serve as markers.
"""

LETTERS = "abcdefghijklmnopqrstuvwxyzäöüß"
APOSTROPHE = "'"
NASAL_BAR = "~"
ER_HOOK = "°"
ILLEGIBLE = "?"
KEY_LETTERS = LETTERS + "ëï" + APOSTROPHE + NASAL_BAR + ER_HOOK + ILLEGIBLE

# An editor reads BOUNDARY, a key, and one of the three cases.
BOUNDARY = "#"
LOWER = "L"
UPPER = "U"
ANY_CASE = "A"
CASES = LOWER + UPPER + ANY_CASE

# In the lexicon a key is followed by a role: LOWER or UPPER for a whole word, or one of these.
# After LINK comes the next member of a compound, and after SPLIT another word.
LOWER_HEAD = "M"
UPPER_HEAD = "V"
LINK = "+"
SPLIT = "|"
# The role of a stem that a suffix follows. A suffix's key begins with the same sign: `träg==lich`.
SUFFIX = "="
FINAL_ROLES = LOWER + UPPER + LOWER_HEAD + UPPER_HEAD

# A further arc after each key has the label FIRST_ENTRY + its line in the entry table.
FIRST_ENTRY = 0x10000

# What the transliterator reads: Latin letters, their combining marks and MUFI's private-use range.
LATIN_RANGES = (
    (0x41, 0x5A), (0x61, 0x7A), (0xC0, 0xD6), (0xD8, 0xF6), (0xF8, 0x2AF), (0x1D6B, 0x1D7F),
    (0x1E00, 0x1EFF), (0xA722, 0xA7AF), (0xFB00, 0xFB06), (0xE000, 0xF8FF),
)  # fmt: skip
MARK_RANGES = ((0x300, 0x36F), (0x1DC0, 0x1DFF))
ILLEGIBLE_SIGNS = "\ufffc\ufffd"
APOSTROPHES = "'’ʼ"

# Periods with costs of their own, oldest first.
PERIODS = ("early", "middle", "late")


def character_class(*ranges: tuple[int, int]) -> str:
    """The inside of a regular expression's character class."""
    return "".join(f"{chr(first)}-{chr(last)}" for first, last in ranges)
