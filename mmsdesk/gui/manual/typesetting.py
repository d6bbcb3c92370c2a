"""Spacing, type and colour for a page. Qt reads Markdown but applies no style sheet to it."""

from collections.abc import Container

from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)

from mmsdesk.gui import theme
from mmsdesk.gui.manual.pages import Place, blocks, fragments

_HEADING_SCALES = {1: 1.8, 2: 1.35}
_Property = QTextFormat.Property


def typeset(document: QTextDocument, pages: Container[str]) -> None:
    # Never ask a block or a table for its document: older PySide6 then takes the document for deleted along with it.
    document.setIndentWidth(26)
    edit = QTextCursor(document)
    edit.beginEditBlock()
    for block in blocks(document):
        _space(block)
        _letter(document, block, pages)
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            _rule(document, frame)
    edit.endEditBlock()


def span(document: QTextDocument, start: int, length: int) -> QTextCursor:
    cursor = QTextCursor(document)
    cursor.setPosition(start)
    cursor.setPosition(start + length, QTextCursor.MoveMode.KeepAnchor)
    return cursor


def _is_code(block: QTextBlock) -> bool:
    return block.isValid() and block.blockFormat().hasProperty(_Property.BlockCodeLanguage)


def _shade() -> QColor:
    return theme.colour("ink", 0.07)


def _space(block: QTextBlock) -> None:
    cursor, style = QTextCursor(block), block.blockFormat()
    above, below, leading = 8, 8, 3
    if style.headingLevel():
        above = 24 if block.position() else 0
    elif _is_code(block):  # Each of its lines is a block.
        above, below = (0 if _is_code(neighbour) else 10 for neighbour in (block.previous(), block.next()))
        leading = 0  # The shading would show gaps.
        style.setBackground(_shade())
        style.setNonBreakableLines(False)
    elif cursor.currentTable() or not block.text():
        above, below, leading = 0, 0, 0
    elif block.textList():
        above, below = 4, 4
    style.setTopMargin(above)
    style.setBottomMargin(below)
    style.setLineHeight(leading, QTextBlockFormat.LineHeightTypes.LineDistanceHeight.value)
    cursor.setBlockFormat(style)


def _letter(document: QTextDocument, block: QTextBlock, pages: Container[str]) -> None:
    level = block.blockFormat().headingLevel()
    size = document.defaultFont().pointSizeF() * (_HEADING_SCALES.get(level, 1.1) if level else 1)
    # Changing a format can join fragments, so all are read first.
    for start, length, style in [(each.position(), each.length(), each.charFormat()) for each in fragments(block)]:
        is_code = _is_code(block) or style.fontFixedPitch()
        style.clearProperty(_Property.FontSizeAdjustment)
        style.setFontPointSize(size * (0.9 if is_code else 1))
        if level:
            style.setFontWeight(QFont.Weight.Bold)
        if is_code:
            fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
            style.setFontFamilies(["Consolas", "Menlo", "DejaVu Sans Mono", fixed])
        if style.isAnchor():
            _link(style, pages)
        span(document, start, length).setCharFormat(style)


def _link(style: QTextCharFormat, pages: Container[str]) -> None:
    """A link that leads out of the manual becomes plain text."""
    inside = Place.parse(style.anchorHref()).page in pages
    style.setFontUnderline(inside)
    if inside:
        style.setForeground(QColor("#6CB6F0" if theme.is_dark() else "#0067A3"))
    else:
        style.setAnchor(False)
        style.clearProperty(_Property.AnchorHref)
        style.clearForeground()


def _rule(document: QTextDocument, table: QTextTable) -> None:
    style = table.format()
    style.setBorderCollapse(True)
    style.setBorder(1)
    style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    style.setBorderBrush(QColor("#4A4A4A" if theme.is_dark() else "#D0D0D0"))
    style.setCellSpacing(0)
    style.setCellPadding(6)
    style.setTopMargin(8)
    style.setBottomMargin(12)
    table.setFormat(style)
    corner = table.cellAt(0, 0)
    if (start := corner.firstCursorPosition()).atBlockEnd() and corner.lastPosition() > corner.firstPosition():
        start.deleteChar()  # After a block of code, Qt starts a table with an empty line.
    bold = QTextCharFormat()
    bold.setFontWeight(QFont.Weight.Bold)
    for column in range(table.columns()):
        cell = table.cellAt(0, column)
        span(document, cell.firstPosition(), cell.lastPosition() - cell.firstPosition()).mergeCharFormat(bold)
        heading = cell.format()
        heading.setBackground(_shade())
        cell.setFormat(heading)
