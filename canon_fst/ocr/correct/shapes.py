"""The features that a reading's own letters give."""

import math
import re

from canon_fst.model.lexicon import Kind
from canon_fst.ocr.channel.estimate import Array
from canon_fst.ocr.channel.readings import WORD
from canon_fst.ocr.correct.section import Section
from canon_fst.text.alphabet import LINK

Named = dict[str, float]
Columns = dict[str, Array]

_MEMBER = re.compile(r"[^\W\d_]+")
_WITHOUT_UMLAUTS = str.maketrans("äöüÄÖÜ", "aouAOU")


def spelling(section: Section, row: int) -> Named:
    reader, reading = section.reader, section.estimate.readings[row]
    printed, modern = reading.printed, reading.modern or reading.printed.lower()
    members = [modern] if modern.isalpha() else _MEMBER.findall(modern) or [modern]
    entry, _ = reader.lexicon.look_up(members[-1])
    letters = printed if printed.isalpha() else "".join(WORD.findall(printed))
    german, foreign, name = reader.letter_costs(letters)
    return {
        "length": min(len(printed), 20),
        "capital": printed[0].isupper(),
        "inner_capital": printed[1:] != printed[1:].lower(),
        "links": modern.count(LINK),
        "words": min(len(members) - modern.count(LINK), 4),
        "shortest_member": min(8, *map(len, members)),
        "name": entry is not None and entry.kind is Kind.NAME,
        "doubtful": entry is not None and (entry.kind is Kind.DOUBTFUL or entry.is_only_seen),
        "noun": entry.capital_share if entry else 0.5,
        "marks": not printed.replace(" ", "").isalpha(),
        "letters": min(german, 60),
        "german": german / (len(letters) + 1),
        "foreign": foreign / (len(letters) + 1),
        "like_a_name": name / (len(letters) + 1),
        "foreign_word": min(reader.foreign_cost(letters.lower()), 18),
    }


def difference(section: Section, new_row: int, old_row: int) -> Named:
    new, old = section.estimate.readings[new_row], section.estimate.readings[old_row]
    printed, read, typeface = new.printed, old.printed, section.typeface
    restores_i = printed[0] == "I" and read[0] == "J"
    restores_sharp_s = printed.count("ß") > read.count("ß") and "ss" in read
    return {
        "first_letter": printed[0] != read[0],
        "last_letter": printed[-1] != read[-1],
        "lengthens": max(-2, min(2, len(printed) - len(read))),
        "only_case": printed.lower() == read.lower(),
        "only_marks": "".join(WORD.findall(printed)) == "".join(WORD.findall(read)),
        "only_umlaut": printed.translate(_WITHOUT_UMLAUTS) == read.translate(_WITHOUT_UMLAUTS),
        "same_word": new.modern.replace(LINK, "") == old.modern.replace(LINK, "") != "",
        "adds_stop": read[-1].isalnum() and not printed[-1].isalnum(),
        "restores_i": restores_i,
        "habit_of_i": restores_i * _habit(typeface.capital_i, typeface.j_for_i),
        "restores_sharp_s": restores_sharp_s,
        "habit_of_sharp_s": restores_sharp_s * _habit(typeface.sharp_s, typeface.ss_for_sharp_s),
    }


def _habit(own: int, other: int) -> float:
    return max(-3, min(3, math.log((own + 0.5) / (other + 0.5))))
