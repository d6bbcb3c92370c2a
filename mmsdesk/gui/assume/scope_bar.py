"""The row of choices that says which series are in view."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from mmsdesk.assumptions.past import Past
from mmsdesk.assumptions.plan import Scope
from mmsdesk.gui.text import tr
from mmsdesk.gui.widgets.inputs import Choice


class ScopeBar(QWidget):
    """A choice for each key that has several values. It changes what is shown, and never the study."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choices: dict[str, Choice] = {}
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    @property
    def scope(self) -> Scope:
        return tuple((key, choice.value) for key, choice in self.choices.items() if choice.value is not None)

    def present(self, past: Past) -> None:
        keys = [key for key in past.keys if len(past.values_of(key)) > 1]
        is_new = keys != list(self.choices)
        if is_new:
            for choice in self.choices.values():
                choice.hide()
                choice.deleteLater()
            self.choices = {key: Choice(key) for key in keys}
        for key, choice in self.choices.items():
            values = past.values_of(key)
            every = (
                tr("Net: arrivals less departures")
                if key == past.direction_key
                else tr("{0}: all together").format(key)
            )
            choice.set_options({None: every, **{value: value for value in values}})
            if is_new:
                choice.chosen.connect(self.changed)
                self._layout.addWidget(choice, 1)
                choice.set_value(values[0] if key == past.direction_key else None)
