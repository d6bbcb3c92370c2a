"""The reader's question, with a preview of what each answer would give."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QSizePolicy, QWidget

from mmsdesk.files.questions import Answer, Question
from mmsdesk.gui.figures.view import FigureView
from mmsdesk.gui.importing.preview import preview_figure
from mmsdesk.gui.text import in_words, tr
from mmsdesk.gui.widgets.layouts import column, fill, row
from mmsdesk.gui.widgets.messages import ElidedLabel, plain_label
from mmsdesk.model.schedule import Schedule
from mmsdesk.study.opening import Import

_MOST_NAMED = 12
_LEAST_WIDTH = 280


class AnswerCard(QFrame):
    """One answer: its words, what it would give, and the button that chooses it."""

    def __init__(self, answer: Answer) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.answer = answer
        self.found: Import[Any] | None = None  # The file as this answer reads it, once known.
        words = in_words(answer.label)
        self.label = plain_label(words[:1].upper() + words[1:], wrap=True, bold=True)
        self.summary = plain_label(tr("Reading the file this way…"), wrap=True)
        self.names = ElidedLabel()
        self.plot = FigureView(tr("Preview of the answer"))
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.hide()
        self.button = QPushButton(tr("Read It This Way"), autoDefault=False)
        self.button.setAccessibleDescription(words)
        room = column(self.plot, stretch=self.plot)
        # The plot takes what height is left, so that the button stays in view.
        room.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        parts = self.label, self.summary, self.names, room, self.button
        fill(self, column(*parts, stretch=room, margin=8))
        self.setMinimumWidth(_LEAST_WIDTH)

    def present(self, found: Import[Any]) -> None:
        """Show what the answer gives, or why it gives nothing yet."""
        self.found, examination = found, found.examination
        if examination.question:
            self.summary.setText(tr("One more question follows. {0}").format(in_words(examination.question.asked)))
        elif examination.problem:
            self.summary.setText(in_words(examination.problem))
        elif parts := found.view.preview(found.content):
            first, names = parts[0], [part.name for part in parts[:_MOST_NAMED]]
            ages = f"{first.ages[0].label} … {first.ages[-1].label}" if first.ages else ""
            count = tr("Schedules: {0}") if isinstance(first, Schedule) else tr("Series: {0}")
            self.summary.setText("  ·  ".join([count.format(len(parts)), tr("Ages: {0}").format(ages)]))
            self.names.set_text("  ·  ".join(names + ["…"] * (len(parts) > len(names))))
            self.plot.show_figure(preview_figure(first))
            self.plot.show()


class QuestionPanel(QWidget):
    """The question, and under it the answers side by side."""

    answered = Signal(object)  # The AnswerCard that was chosen.

    def __init__(self) -> None:
        super().__init__()
        self.cards: Sequence[AnswerCard] = ()
        self.asked = plain_label(wrap=True, bold=True, scale=1.15)
        self._area = QScrollArea(widgetResizable=True)
        self._area.setFrameShape(QFrame.Shape.NoFrame)
        self._area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        fill(self, column(self.asked, self._area, stretch=self._area))

    def present(self, question: Question | None) -> None:
        """Ask this question, or with None go out of sight."""
        self.cards = [AnswerCard(answer) for answer in question.answers] if question else ()
        for card in self.cards:
            card.button.clicked.connect(partial(self._choose, card))
        self.asked.setText(in_words(question.asked) if question else "")
        if old := self._area.takeWidget():
            old.deleteLater()  # Not at once, since one of its buttons may be in mid-click.
        self._area.setWidget(row(*self.cards, stretch=self.cards))
        self.setVisible(question is not None)

    def _choose(self, card: AnswerCard) -> None:
        self.answered.emit(card)
