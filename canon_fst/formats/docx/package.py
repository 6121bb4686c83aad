"""The ZIP archive of a Word file. Nothing is unpacked to disk, and no link is followed."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from urllib.parse import unquote

from canon_fst.errors import CanonError
from canon_fst.formats import limits
from canon_fst.formats.source import read_whole
from canon_fst.formats.xml.tree import Tree, parse_xml
from canon_fst.io.files import decode, encoded
from canon_fst.io.spool import Spool, in_chunks

MOST_BYTES = 500_000_000
MOST_MEMBERS = 10_000
# Of the parts with text, which are held as trees.
MOST_XML_BYTES = 100_000_000
# What a ZIP archive holds without its extension for large files.
_MOST_WRITTEN = 2_000_000_000
_CHUNK_BYTES = 1 << 20
_LISTED_MEMBER = b"PK\x01\x02"
# An embedded file can be an archive too.
_MOST_LISTED = 10 * MOST_MEMBERS
_ENCRYPTED = 0x1
# Word knows no others, and Python unpacks the others without a bound.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OverflowError, OSError)


def declared_size(content: bytes) -> int:
    """What an archive unpacks to at most, since no member is read beyond its declared size."""
    with suppress(*_DAMAGE):  # Whoever reads it will say what is wrong.
        return sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
    return len(content)


class Package:
    def __init__(self, name: str, chunks: Iterable[bytes]) -> None:
        self.name, self._content = name, Spool()
        self._xml_bytes = self._item_count = listed = 0
        for chunk in chunks:
            self._check(sum(self._content.add(chunk)), MOST_BYTES, "bytes")
            # ZipFile takes in the whole list before it can be asked for its length.
            if (listed := listed + chunk.count(_LISTED_MEMBER)) > _MOST_LISTED:
                self._check(listed, MOST_MEMBERS, "files in the archive")
        with self._unpacking():
            self._archive = zipfile.ZipFile(self._content.file)
        members = self._archive.infolist()
        self._check(len(members), MOST_MEMBERS, "files in the archive")
        self._check(sum(member.file_size for member in members), MOST_BYTES, "bytes when unpacked")
        self._members: dict[str, zipfile.ZipInfo] = {}
        for member in members:
            if member.flag_bits & _ENCRYPTED or member.compress_type not in _METHODS:
                raise CanonError(f"{name}: {member.filename!r} is encrypted, or not packed as Word does it")
            if self._members.setdefault(_key(member.filename), member) is not member:
                raise CanonError(f"{name}: damaged Word file (it holds {member.filename!r} twice)")

    def _check(self, amount: int, most: int, unit: str) -> None:
        if amount > most:
            raise CanonError(f"{self.name}: more than {most:,} {unit}; split the document")

    @contextmanager
    def _unpacking(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            raise CanonError(f"{self.name}: no Word file, or a damaged one ({error})") from None

    def _chunks(self, member: zipfile.ZipInfo) -> Iterator[bytes]:
        with self._unpacking(), self._archive.open(member) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                yield chunk

    def tree(self, part: str) -> Tree:
        if not (member := self._members.get(_key(part))):
            raise CanonError(f"{self.name}: damaged Word file (it refers to {part!r}, which it lacks)")
        self._xml_bytes += member.file_size
        self._check(self._xml_bytes, MOST_XML_BYTES, "bytes of text and formatting when unpacked")
        name = f"{self.name}/{part}"
        source = read_whole(name, decode(name, self._chunks(member), None), MOST_XML_BYTES)
        self._item_count += limits.items_in(source.text)
        limits.check_items(self.name, self._item_count)
        return parse_xml(source)

    def related(self, part: str) -> dict[str, str]:
        """The parts that one refers to, each with its kind, such as `footnotes`. The package itself is ``."""
        folder, file = posixpath.split(part)
        if _key(listing := posixpath.join(folder, "_rels", f"{file}.rels")) not in self._members:
            return {}
        related = {}
        for link in self.tree(listing).root("a list of parts", "Relationships").elements():
            if link.get("TargetMode") != "External":
                target = posixpath.normpath(posixpath.join("/", folder, link.get("Target")))
                related[_key(target)] = link.get("Type").rpartition("/")[2]
        return related

    def repacked(self, replaced: Mapping[str, Iterable[str]]) -> Iterator[bytes]:
        """All other members keep their content, order and date."""
        output = Spool()
        with output.writing(), zipfile.ZipFile(output.file, "w") as archive:
            for key, member in self._members.items():
                copy = zipfile.ZipInfo(member.filename, member.date_time)
                copy.compress_type, copy.external_attr = member.compress_type, member.external_attr
                chunks = map(encoded, in_chunks(replaced[key])) if key in replaced else self._chunks(member)
                with archive.open(copy, "w") as stream:
                    length = 0
                    for chunk in chunks:
                        self._check(
                            length := length + len(chunk), _MOST_WRITTEN, "bytes in a part of the output"
                        )
                        stream.write(chunk)
        return output.chunks()


def _key(part: str) -> str:
    """Names of parts are compared as addresses are, and whatever their case."""
    return unquote(part).replace("\\", "/").lstrip("/").lower()
