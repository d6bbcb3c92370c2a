"""Ways of telling the user something. All of them show text as text."""

import html
from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QMessageBox, QPushButton, QSizePolicy, QTextBrowser, QWidget

from mmsdesk.gui import theme
from mmsdesk.gui.text import Text, in_words, tooltip, tr
from mmsdesk.model.messages import VERDICTS


def plain_label(text: str = "", *, wrap: bool = False, bold: bool = False, scale: float = 1.0) -> QLabel:
    label = QLabel(text, wordWrap=wrap, textFormat=Qt.TextFormat.PlainText)
    font = label.font()
    font.setBold(bold)
    font.setPointSizeF(font.pointSizeF() * scale)
    label.setFont(font)
    return label


class ElidedLabel(QLabel):
    """One line that never widens the window. The whole text is in its tooltip."""

    def __init__(self, bold: bool = False, scale: float = 1.0) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setFont(plain_label(bold=bold, scale=scale).font())
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.full_text = ""

    def set_text(self, text: str) -> None:
        self.full_text = text
        line = " ".join(text.splitlines())
        self.setText(self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, self.width()))
        self.setToolTip("" if self.text() == text else tooltip(*text.splitlines()[:20]))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.set_text(self.full_text)


def message_box(
    parent: QWidget | None, text: str, detail: str = "", icon: QMessageBox.Icon = QMessageBox.Icon.Warning
) -> QMessageBox:
    # One text, because the informative text cannot be made plain.
    box = QMessageBox(icon, "MMS Desk", f"{text}\n\n{detail}".strip(), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def tell(
    parent: QWidget,
    text: Text,
    detail: Text = "",
    choices: Mapping[str, Callable[[], object]] | None = None,
    icon: QMessageBox.Icon = QMessageBox.Icon.Warning,
) -> QMessageBox:
    """A dialog that does not block the caller. With `choices`, each is a button, beside Cancel."""
    box = message_box(parent, in_words(text), in_words(detail), icon)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    actions = {
        box.addButton(label, QMessageBox.ButtonRole.AcceptRole): action for label, action in (choices or {}).items()
    }
    if actions:
        box.setDefaultButton(next(iter(actions)))
    box.addButton(QMessageBox.StandardButton.Cancel if actions else QMessageBox.StandardButton.Ok)
    box.finished.connect(lambda: actions.get(box.clickedButton(), lambda: None)())  # type: ignore[call-overload]
    box.open()
    return box


def tell_all(window: QWidget, sentences: Sequence[Text], icon: QMessageBox.Icon) -> None:
    box = tell(window, "\n\n".join(map(in_words, sentences[:8])), icon=icon)
    if len(sentences) > 8:
        box.setDetailedText("\n".join(map(in_words, sentences)))


class Notes(QTextBrowser):
    """Warnings and notes, a line each. Its height is fixed, so that the plot above it does not jump."""

    def __init__(self, lines: int) -> None:
        super().__init__()
        self.setAccessibleName(tr("Warnings and notes"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.viewport().setAutoFillBackground(False)
        self.document().setDocumentMargin(0)
        self.setFixedHeight(lines * self.fontMetrics().height())

    def present(self, warnings: Sequence[Text], notes: Sequence[Text], failed: bool = False) -> None:
        status, sign = ("failed", "✕") if failed else ("warning", "▲")
        lines = [f"{_coloured(sign, theme.STATUS_COLOURS[status])} {_with_verdict(each)}" for each in warnings]
        dot = _coloured("●", theme.STATUS_COLOURS["pending"])
        lines += [f"{dot} {html.escape(in_words(each))}" for each in notes]
        text = "<br>".join(lines)
        # The signs may come from a taller font, and would leave a line cut in half.
        spacing = f"line-height:{self.fontMetrics().height()}px; -qt-line-height-type:fixed"
        self.setHtml(f'<div style="{spacing}">{text}</div>')


def _coloured(markup: str, colour: str) -> str:
    return f'<font color="{colour}">{markup}</font>'


def _with_verdict(warning: Text) -> str:
    """Return a warning as HTML, after the words for its grade if it has any."""
    words = html.escape(in_words(warning))
    verdict = None if isinstance(warning, str) else VERDICTS.get(warning.grade)
    return f"<b>{html.escape(in_words(verdict))}</b> {words}" if verdict else words


class Banner(QWidget):
    """A line across the top of the window that does not interrupt the user."""

    def __init__(self) -> None:
        super().__init__()
        self._tint, self._lasting = QColor(), False
        self.label = ElidedLabel()
        self.buttons: dict[str, QPushButton] = {}
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(10, 3, 6, 3)
        self._row.addWidget(self.label, 1)
        self.hide()

    def say(self, text: Text, status: str = "ok", choices: Mapping[str, Callable[[], object]] | None = None) -> None:
        self._tint = theme.colour(theme.STATUS_COLOURS[status], 0.22)
        self._lasting = status in ("pending", "warning")
        self.label.set_text(in_words(text))
        for button in self.buttons.values():
            button.hide()
            button.deleteLater()
        self.buttons = {}
        for name, action in {**(choices or {}), tr("Dismiss"): lambda: None}.items():
            button = self.buttons[name] = QPushButton(name)
            button.clicked.connect(self.hide)
            button.clicked.connect(lambda _=False, action=action: action())
            self._row.addWidget(button)
        self.show()
        self.update()

    def expire(self) -> None:
        """News of a success or a refusal is stale once the study has changed."""
        if not self._lasting:
            self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._tint)
