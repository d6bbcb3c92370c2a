"""The words around the plot: its title, and the values under the pointer."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QCursor, QFontMetrics
from PySide6.QtWidgets import QFrame, QLabel

from mmsdesk.gui.figures.view import FigureView
from mmsdesk.gui.widgets.messages import ElidedLabel

_GAP = 16
_BREAK = re.compile(r"[ _/-](?=.)|[a-z](?=[A-Z0-9])")


def on_two_lines(text: str, metrics: QFontMetrics, width: int) -> str:
    """Break a name that is too wide. If two lines are too few, its last words stay whole: “…male” could be either."""
    text = " ".join(text.split())
    if metrics.horizontalAdvance(text) <= width:
        return text
    breaks = [each.end() for each in _BREAK.finditer(text)]
    ends_fit = [at for at in breaks if metrics.horizontalAdvance(text[at:]) <= width] or [len(text) // 2]
    both_fit = [at for at in ends_fit if metrics.horizontalAdvance(text[:at].rstrip()) <= width]
    at = both_fit[-1] if both_fit else ends_fit[0]
    first = metrics.elidedText(text[:at].rstrip(), Qt.TextElideMode.ElideRight, width + 1)
    return f"{first}\n{metrics.elidedText(text[at:], Qt.TextElideMode.ElideLeft, width + 1)}"


class Title(ElidedLabel):
    """Takes a second line for a long name, and only then loses words from its middle."""

    def __init__(self) -> None:
        super().__init__(bold=True, scale=1.15)

    def set_text(self, text: str) -> None:
        super().set_text(text)
        self.setText(on_two_lines(text, self.fontMetrics(), self.width()))


class Readout(QLabel):
    """Floats in the plot's upper right corner, where schedules are low, while there is something to read."""

    def __init__(self, view: FigureView) -> None:
        super().__init__(view, textFormat=Qt.TextFormat.PlainText, margin=4)
        self._view = view
        self.full_text = ""
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def set_text(self, text: str) -> None:
        """Each part between dots gets a line."""
        self.full_text = text
        self.setText(text.replace("  ·  ", "\n"))
        self.setVisible(bool(text))
        if not text:
            return
        view, button = self._view, self._view.reset_button
        self.adjustSize()
        top = button.geometry().bottom() + 6 if button.isVisible() else view.canvas.y() + 10
        self.move(view.width() - self.width() - _GAP, top)
        # It must not hide what the user points at.
        if self.geometry().adjusted(-_GAP, -_GAP, _GAP, _GAP).contains(view.mapFromGlobal(QCursor.pos())):
            self.move(self.x() - self.width() - 3 * _GAP, top)
