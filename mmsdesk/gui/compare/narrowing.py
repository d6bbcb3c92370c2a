"""A drop-down list for each key, which narrows a view to one of its values, as a pivot table's filters do."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from mmsdesk.gui.text import tr
from mmsdesk.gui.widgets.inputs import Choice
from mmsdesk.gui.widgets.layouts import fill, row
from mmsdesk.gui.widgets.messages import plain_label

_MOST_KEYS, _LONGEST_KEY = 3, 12  # More would not fit a laptop. The filter above the list reaches any other.


class KeyFilters(QWidget):
    """The lists of one view."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choices: dict[str, Choice] = {}
        self._slots = [(plain_label(), Choice("")) for _ in range(_MOST_KEYS)]
        for _, choice in self._slots:
            choice.setMinimumContentsLength(7)
            choice.chosen.connect(self.changed)
        fill(self, row(*(widget for slot in self._slots for widget in slot)))
        self.offer({})

    @property
    def only(self) -> tuple[tuple[str, str], ...]:
        """The keys that are narrowed, each with its value."""
        return tuple((key, choice.value) for key, choice in self.choices.items() if choice.value is not None)

    def offer(self, keys: Mapping[str, Sequence[str]]) -> None:
        """Show a list for each of these keys. A value stays chosen while it is on offer."""
        before = dict(self.only)
        self.choices = {key: choice for key, (_, choice) in zip(keys, self._slots, strict=False)}
        for (key, choice), (label, _) in zip(self.choices.items(), self._slots, strict=False):
            label.setText(key if len(key) <= _LONGEST_KEY else f"{key[: _LONGEST_KEY - 1]}…")
            choice.setAccessibleName(key)
            choice.set_options({None: tr("All"), **{value: value for value in keys[key] if value}})
            choice.set_value(before.get(key) if before.get(key) in keys[key] else None)
        for index, slot in enumerate(self._slots):
            for widget in slot:
                widget.setVisible(index < len(keys))
