"""What Anatomy and Practice share: a curve shaped by hand, and inputs that are saved with the study."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar, Generic, TypeVar

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tooltip, tr
from mmsdesk.gui.widgets.family_picker import FamilyPicker
from mmsdesk.gui.widgets.layouts import column, form, row
from mmsdesk.gui.widgets.messages import plain_label
from mmsdesk.gui.widgets.parameter_rows import ParameterRows
from mmsdesk.model.curve import Curve
from mmsdesk.model.errors import InputError
from mmsdesk.model.family import Family
from mmsdesk.study.sections.learn.inputs import BASIC_STANDARD, CurveInputs, LearnInputs, ShapedCurve
from mmsdesk.study.state import State

Inputs = TypeVar("Inputs", bound=CurveInputs)


def with_family(curve: Curve, name: str) -> Curve:
    """Components that stay keep their values, and new ones start from typical values."""
    family = Family.parse(name)
    kept = [
        each.name
        for component in family.components
        if component in curve.family.components
        for each in component.classic
    ]
    return Curve.standard(family).with_parameters({each: curve.parameters[each] for each in kept})


class CurveTab(QWidget, Generic[Inputs]):
    """A subclass lays out `editor`, and calls `refresh` once it is built."""

    key: ClassVar[str]  # The field of LearnInputs that holds this tab's inputs.

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.inputs = self._part_of(LearnInputs())
        self._is_built = False
        self.curve = BASIC_STANDARD  # As saved; a slider in motion is ahead of it.
        self.family = FamilyPicker(automatic=False)
        self.parameters = ParameterRows()
        self.by_peak = QCheckBox(tr("By peak height and age"))
        self.by_peak.setToolTip(tooltip(tr("Show each peak's own height and age in place of a and μ.")))
        heading = row(plain_label(tr("Parameters"), bold=True), None, self.by_peak)
        self.editor = column(form((tr("Family"), self.family.presets)), self.family, heading, self.parameters)

        self.family.chosen.connect(self._set_family)
        self.parameters.moved.connect(lambda name, value: self.draw(self.curve.with_parameters({name: value})))
        self.parameters.edited.connect(self._set_parameter)
        self.by_peak.clicked.connect(lambda on: self.save(tr("Change Parameters"), by_peak=on))
        session.changed.connect(self._follow_study)

    def read(self, inputs: Inputs) -> None:
        """Take in the subclass's own inputs, or raise InputError."""
        raise NotImplementedError

    def present(self) -> None:
        """Set the subclass's own controls."""
        raise NotImplementedError

    def draw(self, curve: Curve) -> None:
        raise NotImplementedError

    def save(self, label: str, **changes: Any) -> None:
        inputs = replace(self.inputs, **changes)

        def change(state: State) -> State:
            self._take(inputs)
            part: dict[str, Any] = {self.key: inputs}
            return state.with_inputs(replace(LearnInputs.of(state), **part))

        if inputs != self.inputs:
            self._session.edit(label, change)
        self.refresh()

    def refresh(self) -> None:
        try:
            self._take(self._saved())
        except InputError:
            self._session.refused.emit(tr("The Learn page's saved inputs cannot be read, so it shows its defaults."))
            self._take(self._part_of(LearnInputs()))
        self.family.present(self.curve.family.name, self.curve.family)
        self.by_peak.setChecked(self.inputs.by_peak)
        # Anchored to typical values, a slider's range stays put as its value changes.
        anchor = with_family(BASIC_STANDARD, self.curve.family.name)
        self.parameters.present(self.curve, self.by_peak.isChecked(), anchor)
        self.present()
        self.draw(self.curve)
        self._is_built = True

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._is_built:
            self.draw(self.curve)

    def _part_of(self, learn: LearnInputs) -> Inputs:
        return getattr(learn, self.key)

    def _saved(self) -> Inputs:
        return self._part_of(LearnInputs.of(self._session.state))

    def _take(self, inputs: Inputs) -> None:
        curve = inputs.curve.checked()
        self.read(inputs)
        self.curve, self.inputs = curve, inputs

    def _follow_study(self) -> None:
        if self._saved() != self.inputs:
            for each in self.parameters.rows.values():
                each.slider.abandon()
            self.refresh()

    def _set_family(self, name: str) -> None:
        self.save(tr("Change Family"), curve=ShapedCurve.of(with_family(self.curve, name)))

    def _set_parameter(self, name: str, changes: Mapping[str, Any]) -> None:
        curve = self.curve if changes["initial"] is None else self.curve.with_parameters({name: changes["initial"]})
        self.save(tr("Change {0}").format(name), curve=ShapedCurve.of(curve))
