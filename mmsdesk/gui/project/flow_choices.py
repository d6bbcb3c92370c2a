"""Where each flow comes from: the table, or a schedule of the study."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QPushButton, QWidget

from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tooltip, tr
from mmsdesk.gui.widgets.inputs import Choice, NumberEdit
from mmsdesk.gui.widgets.layouts import column, fill, form, row
from mmsdesk.model.errors import InputError
from mmsdesk.model.schedule import key_names
from mmsdesk.smoothing.result import BEST
from mmsdesk.study.sections.project import flows
from mmsdesk.study.sections.project.inputs import Modelled, ProjectInputs, change_project
from mmsdesk.study.state import State


class FlowChoices(QWidget):
    turned = Signal()  # The user has turned to another flow, or changed one.

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._inputs = session, ProjectInputs()
        self.fit_flows = QCheckBox(tr("Fit each flow"))
        self.fit_flows.setToolTip(tooltip(tr("Keep a schedule for each of the table's flows on the Fit page.")))
        self.curve = Choice(tr("Curve"), {"model": tr("Model"), BEST: tr("Best estimate")})
        self.curve.setToolTip(tooltip(tr("For every flow that comes from a schedule, and for fitted migration.")))
        self.origin, self.destination = Choice(tr("Origin")), Choice(tr("Destination"))
        self.source = Choice(tr("Where this flow's rates come from"))
        self.gmr = NumberEdit(tr("The flow's gross migraproduction rate. Blank keeps its own level."), tr("its own"))
        self.origin_key, self.destination_key = Choice(tr("Key of the origin")), Choice(tr("Key of the destination"))
        self.match_button, self.clear_button = QPushButton(tr("Match All by Keys")), QPushButton(tr("Reset All"))
        self.match_button.setToolTip(tooltip(tr("Take each flow from the schedule whose keys name its two regions.")))
        self.clear_button.setToolTip(tooltip(tr("Take every flow from the table, at its own level.")))
        fields = form(
            (tr("Curve"), self.curve),
            (tr("Flow"), pair(self.origin, self.destination)),
            (tr("Taken from"), self.source),
            (tr("GMR"), self.gmr),
            (tr("Keys"), pair(self.origin_key, self.destination_key)),
        )
        fill(self, column(self.fit_flows, fields, row(self.match_button, self.clear_button)))

        self.fit_flows.clicked.connect(lambda on: self._edit(fit_flows=on))
        self.curve.chosen.connect(lambda curve: self._edit(curve=curve))
        for choice in (self.origin, self.destination):
            choice.chosen.connect(self._turn)
        self.source.chosen.connect(lambda name: self._set(name, self.gmr.value))
        self.gmr.entered.connect(lambda gmr: self._set(self.source.value, gmr))
        self.match_button.clicked.connect(self._match)
        self.clear_button.clicked.connect(lambda: self._edit(modelled={}))

    @property
    def flow(self) -> flows.Flow:
        return self.origin.value, self.destination.value

    def present(self, inputs: ProjectInputs) -> None:
        self._inputs = inputs
        regions = inputs.table.regions if inputs.table else ()
        schedules = [entry.schedule for entry in self._session.state.entries]
        self.setEnabled(len(regions) > 1)
        self.fit_flows.setChecked(inputs.fit_flows)
        self.curve.set_value(inputs.curve)
        self.origin.set_options({region: region for region in regions})
        self.destination.set_options({region: region for region in regions if region != self.origin.value})
        source, gmr = inputs.modelled.get(self.flow, Modelled(None))
        name = source.name if source else None
        names = [*(schedule.name for schedule in schedules), *([name] if name else [])]
        self.source.set_options({None: tr("The table"), **{each: each for each in names}})
        self.source.set_value(name)
        self.gmr.set_value(gmr)
        keys = key_names(schedules)
        for choice, likely in zip((self.origin_key, self.destination_key), flows.likely_keys(schedules), strict=True):
            is_new = choice.value not in keys
            choice.set_options({key: key for key in keys})
            choice.set_value(likely if is_new else choice.value)
        for widget in (self.origin_key, self.destination_key, self.match_button):
            widget.setEnabled(len(keys) > 1)
        self.clear_button.setEnabled(bool(inputs.modelled))

    def choose(self, origin: str, destination: str) -> None:
        self.origin.choose(origin)
        self.destination.choose(destination)

    def _turn(self) -> None:
        self.present(self._inputs)
        self.turned.emit()

    def _set(self, name: str | None, gmr: float | None) -> None:
        if (gmr or 0) < 0:
            self._session.refused.emit(tr("A GMR cannot be negative."))
        else:
            source = None if name is None else self._session.state.refer_to(name)
            modelled = {**self._inputs.modelled, self.flow: Modelled(source, gmr)}
            self._edit(modelled={flow: each for flow, each in modelled.items() if each != Modelled(None)})
        self._turn()

    def _match(self) -> None:
        def change(state: State) -> State:
            if (table := self._inputs.table) is None:
                raise InputError(tr("Open a table of regions first."))
            schedules = (entry.schedule for entry in state.entries)
            names = flows.matched(table, schedules, self.origin_key.value, self.destination_key.value)
            old = self._inputs.modelled
            new = {
                flow: old.get(flow, Modelled(None))._replace(schedule=state.refer_to(name))
                for flow, name in names.items()
            }
            return change_project(state, modelled={**old, **new})

        self._session.edit(tr("Match Flows"), change)
        self.turned.emit()

    def _edit(self, **changes: object) -> None:
        self._session.edit(tr("Change Flows"), lambda state: change_project(state, **changes))


def pair(origin: Choice, destination: Choice) -> QWidget:
    for choice in (origin, destination):
        choice.setMinimumContentsLength(4)
    return row(origin, "→", destination, stretch=[origin, destination])
