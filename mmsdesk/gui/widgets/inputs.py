"""Small input widgets. Each reports only what the user does, never what the program sets."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QSlider, QToolTip

from mmsdesk.gui.text import count_text, parse_number, short_text, tooltip, tr
from mmsdesk.model.errors import InputError


class NumberEdit(QLineEdit):
    """A number of any size, in the user's locale. Empty is None."""

    entered = Signal(object)

    def __init__(self, name: str, placeholder: str = "", characters: int = 7, whole: bool = False) -> None:
        super().__init__(placeholderText=placeholder)
        self.setAccessibleName(name)
        self.setToolTip(tooltip(name))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * characters) + 12)
        self.value: float | None = None
        self._whole = whole
        self.editingFinished.connect(self._finish)

    def set_value(self, value: float | None) -> None:
        # Results that stream in must not wipe what the user is typing.
        if value != self.value or not (self.hasFocus() and self.isModified()):
            self.value = value
            self.setText(count_text(value) if self._whole and value else short_text(value))
            self.setCursorPosition(0)

    def _finish(self) -> None:
        if not self.isModified():
            return
        self.setModified(False)
        try:
            number = parse_number(self.text())
            if self._whole and number % 1 > 0:
                raise InputError(tr("“{0}” is not a whole number.").format(self.text()))
        except InputError as error:
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), tooltip(error.message), self)
            self.set_value(self.value)
            return
        self.value = None if math.isnan(number) else int(number) if self._whole else number
        self.entered.emit(self.value)


class Choice(QComboBox):
    """A drop-down list of values, each with its label."""

    chosen = Signal(object)

    def __init__(self, name: str, options: Mapping[Any, str] | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(10)
        self._options: dict[Any, str] = {}
        self.set_options(options or {})
        self.activated.connect(lambda _: self.chosen.emit(self.value))

    @property
    def value(self) -> Any:
        return list(self._options)[self.currentIndex()] if self._options else None

    def set_options(self, options: Mapping[Any, str]) -> None:
        """The current value stays chosen if it is still on offer."""
        if list(options.items()) != list(self._options.items()):
            before = self.value if self._options else next(iter(options), None)
            self._options = dict(options)
            self.clear()
            self.addItems(list(options.values()))
            self.view().setMinimumWidth(min(600, self.view().sizeHintForColumn(0) + 30))
            self.set_value(before)

    def set_value(self, value: Hashable) -> None:
        if value in self._options:
            self.setCurrentIndex(list(self._options).index(value))

    def choose(self, value: Hashable) -> None:
        """As if the user had."""
        self.set_value(value)
        self.chosen.emit(self.value)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling a panel must not change what passes under the pointer.


class ValueSlider(QSlider):
    """A slider over real numbers. `moved` comes as it moves, `settled` once the user has let go."""

    moved = Signal(float)
    settled = Signal(float)
    _STEPS = 1000

    def __init__(self, name: str) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setMaximum(self._STEPS)
        self.setSingleStep(5)
        self.setPageStep(50)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumWidth(50)
        self._ends, self._log = (0.0, 1.0), False
        # The keyboard has no letting go, so a pause stands for it.
        self._pause = QTimer(self, singleShot=True, interval=400)
        self._pause.timeout.connect(self._settle)
        self._unsettled = False
        self.valueChanged.connect(self._move)
        self.sliderReleased.connect(self._settle)

    @property
    def number(self) -> float:
        (low, high), share = self._ends, self.value() / self._STEPS
        return float(f"{low * (high / low) ** share if self._log else low + (high - low) * share:.4g}")

    def present(self, value: float, ends: tuple[float, float], log: bool = False) -> None:
        """The ends widen to take in the value. A slider that the user is moving is left alone."""
        if self._unsettled or self.isSliderDown():
            return
        low, high = self._ends = min(ends[0], value), max(ends[1], value)
        self._log = log and low > 0
        if high <= low:
            share = 0.0
        else:
            share = math.log(value / low) / math.log(high / low) if self._log else (value - low) / (high - low)
        self.blockSignals(True)
        self.setValue(round(share * self._STEPS))
        self.blockSignals(False)

    def abandon(self) -> None:
        """Forget a move that has not settled, because the slider is about to mean something else."""
        self._pause.stop()
        self._unsettled = False

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _move(self) -> None:
        self._unsettled = True
        self.moved.emit(self.number)
        self._pause.start()

    def _settle(self) -> None:
        if self._unsettled and not self.isSliderDown():
            self.abandon()
            self.settled.emit(self.number)
