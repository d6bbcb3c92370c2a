"""Choosing a family: by its name, or by ticking its components."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from mmsdesk.fitting.settings import AUTO
from mmsdesk.gui.text import tooltip, tr
from mmsdesk.gui.widgets.inputs import Choice
from mmsdesk.model.components import COMPONENTS
from mmsdesk.model.family import Family


class FamilyPicker(QWidget):
    """`presets` is laid out by the owner, beside its label; this widget holds the ticks.

    With `brief`, it holds only the usual additions, and the owner lays out the rest, which are in `others`.
    """

    chosen = Signal(object)

    def __init__(self, automatic: bool, brief: bool = False) -> None:
        super().__init__()
        self._names = {
            **({AUTO: tr("Automatic")} if automatic else {}),
            "reduced": tr("Reduced: the basic shape"),
            "slope": tr("Slope: with an elderly slope"),
            "peak": tr("Peak: with a retirement peak"),
            "full": tr("Full: with both"),
            "reduced+student": tr("Reduced, with a student peak"),
            "full+student": tr("Full, with a student peak"),
            "reduced+bell+elderly+student": tr("Wilson's 16 parameters"),
            "labour+constant": tr("Moves for education"),
            "elderly+constant": tr("Moves for health"),
        }
        self.presets = Choice(tr("Family"), self._names)
        self.presets.chosen.connect(self.chosen)
        self.ticks: dict[str, QCheckBox] = {}
        usual = {"retirement": tr("Retirement peak"), "elderly": tr("Elderly slope"), "student": tr("Student peak")}
        for name, component in COMPONENTS.items():
            label = usual.get(name, tr(component.label)) if brief else tr(name.replace("-", " ").capitalize())
            tick = self.ticks[name] = QCheckBox(label)
            tick.setToolTip(tooltip(tr(component.label), ", ".join(each.symbol for each in component.classic)))
            tick.clicked.connect(lambda _=False, name=name: self._tick(name))
        if brief:
            self.others = QWidget()
            _lay_out(self, [self.ticks[name] for name in usual], 2)
            _lay_out(self.others, [tick for name, tick in self.ticks.items() if name not in usual], 2)
        else:
            _lay_out(self, list(self.ticks.values()), 4)

    def present(self, name: str, family: Family) -> None:
        """`family` is what is ticked: for an automatic choice, the one that won."""
        self.presets.set_options({**self._names, **({} if name in self._names else {name: name})})
        self.presets.set_value(name)
        for component, tick in self.ticks.items():
            tick.setChecked(component in family.names)

    def _tick(self, changed: str) -> None:
        ticked = [COMPONENTS[name] for name, tick in self.ticks.items() if tick.isChecked()]
        family = Family(tuple(ticked))
        if changed in family.names:
            family = family.with_component(COMPONENTS[changed])
        if family.components:
            self.chosen.emit(family.name)
        else:
            self.ticks[changed].setChecked(True)


def _lay_out(owner: QWidget, ticks: list[QCheckBox], columns: int) -> None:
    grid = QGridLayout(owner)
    grid.setSpacing(2)
    grid.setContentsMargins(0, 0, 0, 0)
    for index, tick in enumerate(ticks):
        grid.addWidget(tick, *divmod(index, columns))
