"""The verdict under the plot, with any notes after it."""

import html
from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QFrame, QTextBrowser

from mmsdesk.fitting.description import describe
from mmsdesk.fitting.result import Fit
from mmsdesk.gui import theme
from mmsdesk.gui.text import Text, in_words, number_text, tooltip, tr

_SIGNS = {"ok": "●", "warning": "▲", "failed": "✕", "net": "±"}


class VerdictText(QTextBrowser):
    def __init__(self, lines: int) -> None:
        super().__init__()
        self._paragraph, self._notes = "", ""
        self.setAccessibleName(tr("Verdict, warnings and notes"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.viewport().setAutoFillBackground(False)
        self.document().setDocumentMargin(0)
        self.setFixedHeight(lines * self.fontMetrics().height())
        self._selectable = self.textInteractionFlags()

    def describe(self, fit: Fit, scale: float, remarks: Sequence[Text]) -> None:
        """Show the verdict on a fit, and then the remarks and its notes."""
        headline, said, notes = describe(fit, scale)
        sign = f'<font color="{theme.STATUS_COLOURS[fit.outcome]}">{_SIGNS[fit.outcome]}</font>'
        self.setTextInteractionFlags(self._selectable)
        self.setToolTip(_figures(fit))
        self._show(f"{sign} <b>{_escaped([headline])}</b> {_escaped(said)}", _escaped([*remarks, *notes]))

    def wait(self, state: str, earlier: Fit | None, scale: float) -> None:
        """Say that there is no fit yet. The verdict on an earlier one stays, greyed, and cannot be copied."""
        before = ""
        if earlier is not None:
            headline, said, _ = describe(earlier, scale)
            before = tr("Before the change: {0}").format(_escaped([headline, *said]))
        self.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        self.setToolTip("")
        self._show(f"<b>{_escaped([state])}</b>", before)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._show(self._paragraph, self._notes)

    def _show(self, paragraph: str, notes: str) -> None:
        self._paragraph, self._notes = paragraph, notes
        muted = f'<br><font color="{theme.colour("muted").name()}">{notes}</font>' if notes else ""
        # The signs may come from a taller font, and would leave a line cut in half.
        spacing = f"line-height:{self.fontMetrics().height()}px; -qt-line-height-type:fixed"
        self.setHtml(f'<div style="{spacing}">{paragraph}{muted}</div>')


def _escaped(sentences: Sequence[Text]) -> str:
    return html.escape(" ".join(map(in_words, sentences)))


def _figures(fit: Fit) -> str:
    if fit.curve is None:
        return ""
    values = (number_text(each, 3) for each in (fit.e, fit.measures["gmr"], fit.measures["mean_age"]))
    return tooltip(tr("Family: {0}  ·  E {1}%  ·  observed GMR {2}  ·  mean age {3}").format(fit.family, *values))
