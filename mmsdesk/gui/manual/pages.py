"""Finding the manual's pages, reading them, and searching them."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from PySide6.QtGui import QTextBlock, QTextDocument, QTextFragment

from mmsdesk import locations
from mmsdesk.gui.text import tr
from mmsdesk.model.language import current_language

INDEX = "index"
_DIALECT = QTextDocument.MarkdownFeature.MarkdownDialectGitHub | QTextDocument.MarkdownFeature.MarkdownNoHTML


class Place(NamedTuple):
    page: str  # The stem of its file.
    anchor: str = ""

    @classmethod
    def parse(cls, link: str, here: str = INDEX) -> "Place":
        """From `fitting`, `fitting.md#the-page` or, on the page `here`, `#the-page`."""
        page, _, anchor = link.partition("#")
        return cls(page.removesuffix(".md") or here, anchor)


class Entry(NamedTuple):
    """A line of a list of contents or of search results. One without a place heads a group."""

    title: str
    place: Place | None = None


class _Section(NamedTuple):
    title: str
    place: Place
    text: str


class Manual:
    def __init__(self) -> None:
        self.folder = locations.MANUAL
        self.pages = {path.stem: path for path in sorted(self.folder.glob("*.md"))}

    def in_own_language(self, place: Place) -> Place:
        """Return the page's translation, such as `lab.fr`, if it has one and no heading is asked for."""
        translation = f"{place.page}.{current_language()}"
        return Place(translation) if translation in self.pages and not place.anchor else place

    def read(self, page: str, document: QTextDocument) -> QTextDocument:
        missing = tr("# Page not found\n\nThis copy of the manual does not have that page.")
        document.setMarkdown(self.pages[page].read_text("utf-8") if page in self.pages else missing, _DIALECT)
        return document

    def contents(self) -> list[Entry]:
        """The headings of the index, and the pages that it links to."""
        index = self.read(INDEX, QTextDocument())
        entries, listed = [Entry(tr("Contents"), Place(INDEX))], {INDEX}
        group = []  # A heading is listed only if pages follow it.
        for block in blocks(index):
            if block.blockFormat().headingLevel() > 1:
                group = [Entry(block.text())]
            for fragment in fragments(block):
                page = Place.parse(fragment.charFormat().anchorHref()).page
                if page in self.pages and page not in listed:
                    listed.add(page)
                    entries += [*group, Entry(fragment.text(), Place(page))]
                    group = []
        return entries

    def search(self, words: list[str]) -> list[Entry]:
        """The sections that have every word: first those with one in their title, then by how often they have them."""
        words = [word.casefold() for word in words]

        def merit(section: _Section) -> tuple[int, int]:
            return sum(word in section.title.casefold() for word in words), sum(map(section.text.count, words))

        found = [section for section in self._sections if all(word in section.text for word in words)]
        return [Entry(section.title, section.place) for section in sorted(found, key=merit, reverse=True)]

    @cached_property
    def _sections(self) -> list[_Section]:
        sections = []
        for page in self.pages:
            document = self.read(page, QTextDocument())
            text, title, starts = document.toPlainText(), document.firstBlock().text(), headings(document)
            ends = [block.position() for block in starts.values()][1:]
            for (anchor, block), end in zip(starts.items(), [*ends, None], strict=False):
                name = f"{title} › {block.text()}" if block.position() else title
                sections.append(_Section(name, Place(page, anchor), text[block.position() : end].casefold()))
        return sections


def blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def fragments(block: QTextBlock) -> list[QTextFragment]:
    """The runs of one format in a block."""
    found, at = [], block.begin()
    while not at.atEnd():
        found.append(at.fragment())
        at += 1
    return found


def headings(document: QTextDocument) -> dict[str, QTextBlock]:
    """By the anchors that GitHub gives them, so that one link works in both places."""
    found = {}
    seen: Counter[str] = Counter()
    for block in blocks(document):
        if block.blockFormat().headingLevel():
            anchor = re.sub(r"[^\w\- ]", "", block.text().lower()).replace(" ", "-")
            found[f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor] = block
            seen[anchor] += 1
    return found
