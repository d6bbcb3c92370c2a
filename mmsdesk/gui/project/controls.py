"""The row of choices above a view. They change what is drawn, and never the study."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QSlider, QWidget

from mmsdesk.gui.project.views import ViewOptions, trends
from mmsdesk.gui.text import tooltip, tr
from mmsdesk.gui.widgets.inputs import Choice
from mmsdesk.gui.widgets.layouts import fill, row
from mmsdesk.study.sections.project.flows import Flow
from mmsdesk.study.sections.project.inputs import ProjectInputs


class Controls(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.born, self.trend = Choice(tr("Born in")), Choice(tr("Trend"), trends())
        self.left, self.right = Choice(tr("Pyramid")), Choice(tr("The pyramid's right side"))
        self.year = QSlider(Qt.Orientation.Horizontal)
        self.year.setAccessibleName(tr("Year of the pyramid"))
        self.year.setMinimumWidth(110)
        self.year.setRange(0, 0)
        self.in_percent = QCheckBox("%")
        self.in_percent.setAccessibleName(tr("Ages as percentages"))
        self.in_percent.setToolTip(tooltip(tr("Show each side as percentages of its own total.")))
        self.of_scenario = QCheckBox(tr("Show the scenario"))  # The page finds room for it.
        self.of_scenario.setToolTip(tooltip(tr("Show the scenario in place of the base.")))
        self._parts = {
            "born": row(tr("Born in"), self.born),
            "left": row(tr("Pyramid"), self.left),
            "right": row("|", self.right),
            "in_percent": self.in_percent,
            "step": row(tr("Year"), self.year),
            "trend": row(tr("Trend"), self.trend),
        }
        fill(self, row(*self._parts.values(), None))
        for choice in (self.left, self.right):
            choice.setMinimumContentsLength(8)
        self._regions: tuple[str, ...] = ()
        choices = (each.chosen for each in (self.born, self.left, self.right, self.trend))
        for signal in (*choices, self.year.valueChanged, self.in_percent.clicked, self.of_scenario.clicked):
            signal.connect(self.changed)

    def present(self, inputs: ProjectInputs, shown: tuple[str, ...], may_switch: bool) -> None:
        regions = inputs.table.regions if inputs.table else ()
        if regions and regions != self._regions:
            self._regions, names = regions, {region: region for region in regions}
            self.born.set_options(names)
            for choice, region in zip((self.left, self.right), (*regions, None), strict=False):
                choice.set_options({None: tr("All regions"), **names})
                choice.set_value(region)
        for name, part in self._parts.items():
            part.setVisible(name in shown)
        self.setVisible(bool(shown))
        self.of_scenario.setVisible(may_switch and any(inputs.scenario))

    def set_steps(self, steps: int) -> None:
        """A slider at its end stays there."""
        at_end = self.year.value() == self.year.maximum()
        self.year.blockSignals(True)
        self.year.setMaximum(steps)
        self.year.setValue(steps if at_end else self.year.value())
        self.year.blockSignals(False)

    def choices(self, flow: Flow) -> ViewOptions:
        step = 10**6 if self.year.value() == self.year.maximum() else self.year.value()
        of_scenario = self.of_scenario.isChecked() and not self.of_scenario.isHidden()
        chosen = self.born.value, self.left.value, self.right.value, self.trend.value
        return ViewOptions(*chosen, step, self.in_percent.isChecked(), flow, of_scenario)
