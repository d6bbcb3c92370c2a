"""The parts of a package, with their content types and the links between them."""

import posixpath
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import count
from typing import NamedTuple
from urllib.parse import unquote
from xml.dom.minidom import Document, Element, parseString
from zipfile import ZipFile

from mmsdesk.files.export.merging.markup import RELATIONSHIPS, append, children, remove, root_of, serialised

Content = bytes | Callable[[], Iterable[bytes]]
PACKAGE = ""  # The source of the package's own links.
_TYPES = "[Content_Types].xml"
_NO_LINKS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_LINKS_TYPE = "application/vnd.openxmlformats-package.relationships+xml"
_PIECE = 1 << 22


class Link(NamedTuple):
    id: str
    kind: str  # The last word of its type, such as "worksheet".
    target: str | None  # A part, or None for something outside the package.
    element: Element


class Parts:
    """A part that is not asked for as a document keeps its bytes."""

    def __init__(self, contents: Mapping[str, Content]) -> None:
        self._contents = dict(contents)
        self._documents: dict[str, Document] = {}

    @classmethod
    def of_archive(cls, archive: ZipFile) -> "Parts":
        def pieces(name: str) -> Iterator[bytes]:
            with archive.open(name) as stream:
                yield from iter(partial(stream.read, _PIECE), b"")

        return cls({name: partial(pieces, name) for name in archive.namelist() if not name.endswith("/")})

    def read(self, name: str) -> bytes:
        content = self._contents[name]
        return b"".join(content()) if callable(content) else content

    def write(self, name: str, content: bytes) -> None:
        self._contents[name] = content

    def edit(self, name: str) -> Element:
        """Return a part's root element. Changes to it are written in the end."""
        if name not in self._documents:
            self._documents[name] = parseString(self.read(name))
        return root_of(self._documents[name])

    def links(self, source: str) -> list[Link]:
        if (name := _links_part(source)) not in self._contents:
            return []
        root = root_of(self._documents.get(name) or parseString(self.read(name)))
        spellings = {unquote(each).lower(): each for each in self._contents}
        found = []
        for element in children(root):
            path = posixpath.normpath(posixpath.join(posixpath.dirname(source), element.getAttribute("Target")))
            is_inside = element.getAttribute("TargetMode") != "External"
            target = spellings.get(unquote(path).lstrip("/").lower()) if is_inside else None
            kind = element.getAttribute("Type").rpartition("/")[2]
            found.append(Link(element.getAttribute("Id"), kind, target, element))
        return found

    def linked(self, source: str, kind: str) -> str | None:
        return next((link.target for link in self.links(source) if link.kind == kind), None)

    def link(self, source: str, kind: str, target: str, id: str | None = None) -> str:
        """Add a link, and return its id."""
        name = _links_part(source)
        if name not in self._contents:
            self._contents[name] = _NO_LINKS
        root = self.edit(name)
        taken = {each.getAttribute("Id") for each in children(root)}
        id = id or next(each for number in count(1) if (each := f"rId{number}") not in taken)
        relative = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(source)}")
        append(root, "Relationship", Id=id, Type=f"{RELATIONSHIPS}/{kind}", Target=relative)
        return id

    def unlink(self, source: str, ids: Iterable[str]) -> None:
        if doomed := set(ids):
            for element in children(self.edit(_links_part(source))):
                if element.getAttribute("Id") in doomed:
                    remove(element)

    def content_type(self, name: str) -> str:
        overrides = children(self.edit(_TYPES), "Override")
        return next(each.getAttribute("ContentType") for each in overrides if _named(each) == name.lower())

    def add(self, like: str, content: bytes, content_type: str) -> str:
        """Add a part under a free name like the one given, and return that name."""
        stem, extension = posixpath.splitext(like)
        taken = {name.lower() for name in self._contents} | set(map(_named, children(self.edit(_TYPES), "Override")))
        names = (f"{re.sub(r'[0-9]+$', '', stem)}{number}{extension}" for number in count(1))
        name = like if like.lower() not in taken else next(each for each in names if each.lower() not in taken)
        self._contents[name] = content
        append(self.edit(_TYPES), "Override", PartName=f"/{name}", ContentType=content_type)
        return name

    def reachable(self) -> set[str]:
        found, waiting = set[str](), [PACKAGE]
        while waiting:
            new = {link.target for link in self.links(waiting.pop()) if link.target} - found
            found |= new
            waiting += new
        return found

    def drop(self, names: Iterable[str]) -> None:
        doomed = {each for name in names for each in (name, _links_part(name))}
        for name in doomed:
            self._contents.pop(name, None)
            self._documents.pop(name, None)
        for element in children(self.edit(_TYPES), "Override"):
            if _named(element) in {name.lower() for name in doomed}:
                remove(element)

    def finished(self) -> dict[str, Content]:
        """Return every part, with the edits."""
        types = self.edit(_TYPES)
        if all(each.getAttribute("Extension").lower() != "rels" for each in children(types, "Default")):
            types.insertBefore(append(types, "Default", Extension="rels", ContentType=_LINKS_TYPE), types.firstChild)
        return self._contents | {name: serialised(document) for name, document in self._documents.items()}


def _links_part(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _named(override: Element) -> str:
    return override.getAttribute("PartName").lstrip("/").lower()
