"""Text on paper. Lengths are in tenths of a point, so that whole-number font sizes are fine enough."""

import re

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QTextLayout, QTextOption

UNITS_PER_INCH = 720
MM = UNITS_PER_INCH / 25.4


def plain(text: str) -> str:
    """On one line, and without the control characters that an SVG file may not hold."""
    return re.sub(r"[\x00-\x1f\ufffe\uffff]+", " ", text).strip()


def _forbid_ligatures(font: QFont) -> None:
    """A search of the PDF would miss words with “fi”."""
    try:
        font.setFeature(QFont.Tag("liga"), 0)
    except TypeError:  # PySide6 6.8.0 cannot make a tag. Qt joins no spaced letters, and this is its least spacing.
        font.setLetterSpacing(QFont.SpacingType.AbsoluteSpacing, 1 / 64)


class Type:
    """A font that measures the same on every device. Each thread makes its own."""

    def __init__(self, points: float, bold: bool = False) -> None:
        self.font = QFont("Arial")  # What journals ask for; every platform has it or a twin of the same widths.
        self.font.setStyleHint(QFont.StyleHint.SansSerif, QFont.StyleStrategy.NoSubpixelAntialias)
        self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        _forbid_ligatures(self.font)
        self.font.setPixelSize(round(10 * points))
        self.font.setBold(bold)
        self.metrics = QFontMetricsF(self.font)
        self.height = self.metrics.height()

    def width(self, text: str) -> float:
        return self.metrics.horizontalAdvance(text)

    def elided(self, text: str, width: float) -> str:
        return self.metrics.elidedText(plain(text), Qt.TextElideMode.ElideMiddle, width + 1)

    def wrapped(self, text: str, width: float, most: int = 40) -> list[str]:
        """At most `most` lines, of which the last is cut short if need be."""
        text = plain(text)
        layout, option = QTextLayout(text, self.font), QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        units, lines = text.encode("utf-16-le"), []  # Qt counts in UTF-16.
        layout.beginLayout()
        while text and (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            lines.append(units[2 * line.textStart() :][: 2 * line.textLength()].decode("utf-16-le"))
        layout.endLayout()
        if len(lines) > most:
            lines[most - 1 :] = [self.elided("".join(lines[most - 1 :]), width)]
        return [each.strip() for each in lines]

    def write(
        self, painter: QPainter, text: str, x: float, y: float, colour: QColor, align: float = 0, upward: bool = False
    ) -> None:
        """One line whose mid-height passes through (x, y). `align` is 0 to start there, 0.5 to centre, 1 to end."""
        if not text:
            return
        painter.save()
        painter.setFont(self.font)
        painter.setPen(colour)
        painter.translate(x, y)
        painter.rotate(-90 if upward else 0)
        painter.drawText(QPointF(-align * self.width(text), self.metrics.capHeight() / 2), plain(text))
        painter.restore()
