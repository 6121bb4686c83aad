"""Small Word files, and what they read as when all tracked changes are accepted or rejected."""

import io
import zipfile
from xml.etree import ElementTree

WORD = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
W = f"{{{WORD}}}"
_SPACES = (
    f'xmlns:w="{WORD}" xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" xmlns:x="urn:drawing"'
)
_OPEN_XML = "http://schemas.openxmlformats.org"
_ROOTS = {"header": "hdr", "footer": "ftr"}
BOLD = "<w:b/>"


def run(text, formatting=""):
    properties = f"<w:rPr>{formatting}</w:rPr>" if formatting else ""
    return f'<w:r>{properties}<w:t xml:space="preserve">{text}</w:t></w:r>'


def paragraph(*contents):
    return "<w:p>" + "".join(each if each.startswith("<") else run(each) for each in contents) + "</w:p>"


def _links(targets):
    links = "".join(
        f'<Relationship Id="{kind}" Type="{_OPEN_XML}/officeDocument/2006/relationships/{kind}" '
        f'Target="{to}"/>'
        for kind, to in targets.items()
    )
    return f'<Relationships xmlns="{_OPEN_XML}/package/2006/relationships">{links}</Relationships>'


def members(body, **others):
    types = "".join(
        f'<Override PartName="/word/{name.removesuffix(".main")}.xml" '
        f'ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.{name}+xml"/>'
        for name in ("document.main", *others)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_OPEN_XML}/package/2006/content-types">'
        '<Default Extension="rels" '
        f'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>{types}</Types>',
        "_rels/.rels": _links({"officeDocument": "word/document.xml"}),
        "word/_rels/document.xml.rels": _links({kind: f"{kind}.xml" for kind in others}),
        "word/document.xml": f"<w:document {_SPACES}><w:body>{body}</w:body></w:document>",
    } | {
        f"word/{kind}.xml": f"<w:{_ROOTS.get(kind, kind)} {_SPACES}>{content}</w:{_ROOTS.get(kind, kind)}>"
        for kind, content in others.items()
    }


def packed(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def word_file(body, **others):
    return packed(members(body, **others))


def part(content, name="document"):
    return zipfile.ZipFile(io.BytesIO(content)).read(f"word/{name}.xml").decode()


def shown(content, name="document", rejects=""):
    """Bold letters come as capitals. Tracked changes are accepted, except those of the author named."""

    def text(element, is_bold=False):
        tag, is_rejected = element.tag.removeprefix(W), element.get(W + "author") == rejects
        if (tag == "del" and not is_rejected) or (tag == "ins" and is_rejected):
            return ""
        if tag in ("t", "delText"):
            return (element.text or "").upper() if is_bold else element.text or ""
        is_bold = element.find(f"{W}rPr/{W}b") is not None
        sign = {"p": "¶", "br": "⏎", "tab": "⇥", "noBreakHyphen": "‑", "softHyphen": "·"}.get(tag, "")
        return "".join(text(child, is_bold) for child in element) + sign

    return text(ElementTree.fromstring(part(content, name))).removesuffix("¶")
