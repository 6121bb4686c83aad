"""The README as a package index shows it, where no link to a file of the repository would work."""

import re

_IMAGE = re.compile(r"^!\[[^\]]*\]\((?!https://)[^)]*\)\n+", re.MULTILINE)
_LINK = re.compile(r"\[([^\]]*)\]\((?!https://)([^)#]*)[^)]*\)")
_NOTE = "\nThe files that this page names are in the source distribution.\n"


def without_local_links(readme: str) -> str:
    def named(link: re.Match[str]) -> str:
        text, path = link.groups()
        return text if path in ("", text.strip("`")) else f"{text} (`{path}`)"

    return _LINK.sub(named, _IMAGE.sub("", readme)) + _NOTE
