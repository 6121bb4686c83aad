"""What a TEI header is told about the modern forms. Each added <reg> points to it."""

import re
from collections.abc import Iterable
from importlib.metadata import version

from canon_fst.formats.source import Splice
from canon_fst.formats.tei.editorial import OUR_ID
from canon_fst.formats.xml.tree import Element, Tree, append_child, escape

_HAS_RECORD = re.compile(f"""xml:id\\s*=\\s*["']{OUR_ID}["']""")


def file_description(tree: Tree) -> Element | None:
    """A fragment has none, and so has no place for a record."""
    header = next(tree.top.outermost("teiHeader"), None)
    return next(iter(header.elements("fileDesc")), None) if header else None


def record_place(tree: Tree, mark: str) -> tuple[list[Splice], str]:
    """An edit with `mark` in the place of the record, if one is needed, and the prefix for its elements."""
    description = file_description(tree)
    if not description or not description.parent or _HAS_RECORD.search(tree.source.text):
        return [], ""
    prefix = description.prefix
    if present := description.parent.elements("encodingDesc"):
        return [append_child(present[0], mark)], prefix
    markup = f"<{prefix}encodingDesc>{mark}</{prefix}encodingDesc>"
    return [Splice(description.end, description.end, markup)], prefix


def record(profiles: Iterable[str], prefix: str = "", is_dta: bool = False) -> str:
    """The DTA base format has no <appInfo>."""
    used = escape(" ".join(filter(None, dict.fromkeys(profiles))))
    release = re.findall(r"\d+(?:\.\d+)*", version("canon-fst"))[0]
    if is_dta:
        said = f"Modern spelling added by canon-fst {release}." + f" Profile: {used}." * bool(used)
        return f'<{prefix}p xml:id="{OUR_ID}">{said}</{prefix}p>'
    return (
        f'<{prefix}appInfo><{prefix}application xml:id="{OUR_ID}" ident="canon-fst" version="{release}">'
        f"<{prefix}label>Modern spelling added by canon-fst</{prefix}label>"
        + f'<{prefix}ab type="profile">{used}</{prefix}ab>' * bool(used)
        + f"</{prefix}application></{prefix}appInfo>"
    )
