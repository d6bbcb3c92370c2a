"""One page of the manual on the screen, and the way back to those before it."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QPoint, Qt, QUrl, Signal
from PySide6.QtGui import QImage, QResizeEvent, QTextCursor, QTextDocument
from PySide6.QtWidgets import QFrame, QTextBrowser, QTextEdit

from mmsdesk.gui import theme
from mmsdesk.gui.manual.pages import Manual, Place, blocks, fragments, headings
from mmsdesk.gui.manual.typesetting import span, typeset
from mmsdesk.gui.text import tr

_MARGIN, _WIDEST_TEXT = 24, 980
_SLACK = 6  # Qt rounds the columns of a table up, which would bring a horizontal scroll bar.
_GAP = 8  # Above a line that is scrolled to.
_SMALLEST_TYPE, _LARGEST_TYPE = 7, 28


class Reader(QTextBrowser):
    turned = Signal()

    def __init__(self, manual: Manual) -> None:
        super().__init__(openLinks=False)
        self._manual = manual
        self.page = ""
        self._words: Sequence[str] = ()
        self._pictures: dict[int, QImage] = {}  # By position in the text.
        self._trail: list[tuple[str, int]] = []  # Pages left, with the position that was at the top.
        self._type_size = self.font().pointSizeF() + 1
        self.setAccessibleName(tr("Page of the manual"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setLineWrapMode(QTextEdit.LineWrapMode.FixedPixelWidth)
        # Otherwise a picture that is scaled to the width could bring the bar and send it away in turn.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.anchorClicked.connect(self._follow)

    @property
    def can_go_back(self) -> bool:
        return bool(self._trail)

    @property
    def top(self) -> int:
        """The position of the first text in view."""
        return self.cursorForPosition(QPoint(0, _GAP + 4)).position() if self.verticalScrollBar().value() else 0

    def go(self, place: Place, words: Sequence[str] = ()) -> None:
        """Any `words` are marked, and the first of them after the anchor is brought into view."""
        left = self.page, self.top
        self._load(place.page, words)
        heading = headings(self.document()).get(place.anchor)
        start = heading.position() if heading else 0
        self._scroll_to(start)
        if marks := [mark.cursor.position() for mark in self.extraSelections() if mark.cursor.position() > start]:
            self.setTextCursor(span(self.document(), min(marks), 0))
        if left[0] and left != (self.page, self.top):
            self._trail.append(left)
        self.turned.emit()

    def backward(self) -> None:
        if self._trail:
            page, top = self._trail.pop()
            self._load(page, self._words)
            self._scroll_to(top)
            self.turned.emit()

    def mark(self, words: Sequence[str]) -> None:
        self._words, marks = words, []
        for word in words:
            cursor = QTextCursor(self.document())
            while not (cursor := self.document().find(word, cursor)).isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(theme.colour(theme.STATUS_COLOURS["warning"], 0.4))
                marks.append(mark)
        self.setExtraSelections(marks)

    def enlarge(self, points: int) -> None:
        self._type_size = min(max(self._type_size + points, _SMALLEST_TYPE), _LARGEST_TYPE)
        self._reload()

    def resizeEvent(self, event: QResizeEvent) -> None:
        top = self.top
        super().resizeEvent(event)
        if self.page and event.size().width() != event.oldSize().width():
            self._fit_width()
            self._scroll_to(top)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._reload()

    def _follow(self, link: QUrl) -> None:
        self.go(Place.parse(link.toString(), self.page))

    def _reload(self) -> None:
        if self.page:
            top = self.top
            self._load(self.page, self._words)
            self._scroll_to(top)

    def _load(self, page: str, words: Sequence[str]) -> None:
        self.page = page
        document, font = self.document(), self.font()
        font.setPointSizeF(self._type_size)
        document.setDefaultFont(font)
        self._manual.read(page, document)
        typeset(document, self._manual.pages)
        self._pictures = {
            fragment.position(): QImage(str(self._manual.folder / fragment.charFormat().toImageFormat().name()))
            for block in blocks(document)
            for fragment in fragments(block)
            if fragment.charFormat().isImageFormat()
        }
        self._fit_width()
        self.mark(words)

    def _fit_width(self) -> None:
        document, width = self.document(), self.viewport().width()
        self.setLineWrapColumnOrWidth(width - _SLACK)
        side = max(_MARGIN, (width - _WIDEST_TEXT) // 2)
        frame = document.rootFrame().frameFormat()
        frame.setMargin(_MARGIN)
        frame.setLeftMargin(side)
        frame.setRightMargin(side)
        document.rootFrame().setFrameFormat(frame)
        ratio = self.devicePixelRatioF()
        for position, picture in self._pictures.items():
            if picture.isNull():
                continue
            cursor = span(document, position, 1)
            style = cursor.charFormat().toImageFormat()
            # Qt would shrink a picture by dropping pixels, which ruins the lettering of a screenshot.
            block, in_list = cursor.blockFormat(), cursor.currentList()
            indent = (block.indent() + (in_list.format().indent() if in_list else 0)) * document.indentWidth()
            pixels = round(min(picture.width(), max(width - _SLACK - 2 * side - indent, 50)) * ratio)
            scaled = picture.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
            scaled.setDevicePixelRatio(ratio)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(style.name()), scaled)
            style.setWidth(scaled.width() / ratio)
            style.setHeight(scaled.height() / ratio)
            cursor.setCharFormat(style)

    def _scroll_to(self, position: int) -> None:
        self.document().size()  # Finishes the layout, which Qt would otherwise do bit by bit.
        self.setTextCursor(span(self.document(), position, 0))
        bar = self.verticalScrollBar()
        bar.setValue(bar.value() + self.cursorRect().top() - _GAP if position else 0)
