"""A row of controls for each parameter of a curve."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QStyle, QToolButton, QToolTip, QVBoxLayout, QWidget

from mmsdesk.fitting.result import Interval
from mmsdesk.fitting.settings import Constraint
from mmsdesk.gui import theme
from mmsdesk.gui.text import Text, in_words, number_text, short_text, tooltip, tr
from mmsdesk.gui.widgets.inputs import NumberEdit, ValueSlider
from mmsdesk.gui.widgets.messages import plain_label
from mmsdesk.model.components import COMPONENTS, Component
from mmsdesk.model.curve import Curve
from mmsdesk.model.parameters import Parameter


def explanation(parameter: Parameter) -> str:
    usual = tr("Usually {0} to {1}, at unit GMR.") if parameter.role == "height" else tr("Usually {0} to {1}.")
    return tooltip(f"{parameter.name}: {tr(parameter.meaning)}", usual.format(*map(short_text, parameter.usual)))


def slider_ends(parameter: Parameter, value: float, gmr: float) -> tuple[float, float]:
    low, high = parameter.usual
    if parameter.role == "height":
        typical = 1.5 * high * gmr
        return 0.0, typical if typical / 30 < value < typical or value == 0 else 2 * value
    if parameter.role == "age":
        return max(parameter.limits[0], low - 8), min(parameter.limits[1], high + 8)
    return parameter.limits


class ParameterRow(QWidget):
    """A name, a slider and a value; with `fitting`, also a lock, bounds and the fitted value."""

    moved = Signal(str, float)
    # The parameter's name, and the fields of its Constraint that the user changed.
    edited = Signal(str, object)

    def __init__(self, component: Component, parameter: Parameter, fitting: bool) -> None:
        super().__init__()
        self.parameter = parameter
        self._shown = 0.0
        name = tr(parameter.label)
        words = f"{name[:1].upper()}{name[1:]}&nbsp; <b>{parameter.symbol}</b>"
        title = QLabel(f'<span style="color:{component.colour}">■</span> {words}')
        title.setToolTip(explanation(parameter))
        self.slider = ValueSlider(name)
        self.slider.setToolTip(explanation(parameter))
        self.value = NumberEdit(tr("Initial value of {0}").format(name) if fitting else name, tr("start"))
        self.slider.moved.connect(self._move)
        self.slider.settled.connect(lambda value: self._edit(initial=value))
        self.value.entered.connect(self._enter)

        controls = QHBoxLayout()
        controls.setSpacing(3)
        controls.addWidget(self.slider, 1)
        controls.addWidget(self.value)
        layout = QVBoxLayout(self)
        layout.setSpacing(0)
        layout.setContentsMargins(0, 0, 0, 0)
        if fitting:
            self._add_fitting_controls(title, controls, layout)
        else:
            title.setMinimumWidth(self.fontMetrics().horizontalAdvance("■ Retirement position  λ₃") + 6)
            controls.insertWidget(0, title)
        layout.addLayout(controls)

    def _add_fitting_controls(self, title: QLabel, controls: QHBoxLayout, layout: QVBoxLayout) -> None:
        name = tr(self.parameter.label)
        self.fitted = plain_label()
        self.fitted.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.mark = QToolButton(autoRaise=True)
        self.mark.setIcon(self.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxInformation))
        self.mark.setFixedSize(self.fontMetrics().height(), self.fontMetrics().height())
        self.mark.setAccessibleName(tr("Note on {0}").format(name))
        self.mark.clicked.connect(self._show_notes)
        self.mark.hide()
        self.lock = QToolButton(autoRaise=True)
        self.lock.setCheckable(True)
        self.lock.setIcon(theme.lock_icon())
        self.lock.setAccessibleName(tr("Fix {0}").format(name))
        self.lock.setToolTip(tooltip(tr("Fix this parameter at its value, and fit the others.")))
        self.lower_bound = NumberEdit(tr("Lower bound of {0}").format(name), tr("min"), 5)
        self.upper_bound = NumberEdit(tr("Upper bound of {0}").format(name), tr("max"), 5)
        self.lock.clicked.connect(lambda on: self._edit(fixed=on, initial=self._shown if on else None))
        self.lower_bound.entered.connect(lambda value: self._edit(lower=value))
        self.upper_bound.entered.connect(lambda value: self._edit(upper=value))
        for widget in (self.lock, self.lower_bound, self.upper_bound):
            controls.addWidget(widget)
        self.lower_bound.hide()
        self.upper_bound.hide()
        heading = QHBoxLayout()
        heading.setSpacing(2)
        title.setMinimumWidth(1)  # A long name must not widen the panel.
        heading.addWidget(title, 1)
        heading.addWidget(self.mark)
        heading.addWidget(self.fitted)
        layout.addLayout(heading)

    def present(self, value: float, ends: tuple[float, float], typed: float | None) -> None:
        self._shown = value
        self.slider.present(value, ends, log=self.parameter.role == "rate")
        if not self.slider.isSliderDown():
            self.value.set_value(typed)

    def present_fit(
        self, constraint: Constraint, fitted: float | None, interval: Interval | None, detailed: bool, stale: bool
    ) -> None:
        """`detailed` adds the bounds and the standard error. A `stale` value is greyed, and cannot be copied."""
        # A bound that is in force is never out of sight.
        for box in (self.lower_bound, self.upper_bound):
            box.setVisible(detailed or constraint.lower is not None or constraint.upper is not None)
        self.fitted.setEnabled(not stale)
        self.lock.setChecked(constraint.fixed)
        self.lower_bound.set_value(constraint.lower)
        self.upper_bound.set_value(constraint.upper)
        text, tip = number_text(fitted), tr("The fitted value.")
        if interval is not None and interval.se > 0:
            text += f" ± {number_text(interval.se, 2)}" if detailed else ""
            tip = tr("The fitted value. Its standard error is {0}, and its 95% interval {1} to {2}.").format(
                number_text(interval.se, 2), number_text(interval.lower), number_text(interval.upper)
            )
        self.fitted.setText(text)
        self.fitted.setToolTip(tooltip(tip))

    def present_notes(self, notes: Sequence[Text]) -> None:
        """Mark the fitted value if there is anything to know before quoting it."""
        self.mark.setToolTip(tooltip(*notes))
        self.mark.setAccessibleDescription(" ".join(map(in_words, notes)))
        self.mark.setVisible(bool(notes))

    def _show_notes(self) -> None:
        corner = self.mark.mapToGlobal(self.mark.rect().bottomLeft())
        QToolTip.showText(corner, self.mark.toolTip(), self.mark)

    def _move(self, value: float) -> None:
        self.value.set_value(value)
        self.moved.emit(self.parameter.name, value)

    def _enter(self, value: float | None) -> None:
        self._edit(initial=value, **({"fixed": False} if value is None else {}))

    def _edit(self, **changes: object) -> None:
        self.edited.emit(self.parameter.name, changes)


class ParameterRows(QWidget):
    """Shows a curve's parameters. Rows are made once, and then kept."""

    moved = Signal(str, float)
    edited = Signal(str, object)

    def __init__(self, fitting: bool = False) -> None:
        super().__init__()
        self._fitting = fitting
        self._made: dict[tuple[Component, Parameter], ParameterRow] = {}
        self.rows: dict[str, ParameterRow] = {}  # Those on show.
        self._column = QVBoxLayout(self)
        self._column.setSpacing(4)
        self._column.setContentsMargins(0, 0, 0, 0)
        # Making ten rows at the moment a larger family arrives would freeze the window.
        self._ahead = QTimer(self, interval=20)
        self._ahead.timeout.connect(self._make_one_ahead)
        self._ahead.start()

    def present(
        self,
        curve: Curve,
        by_peak: bool = False,
        anchor: Curve | None = None,
        constraints: Mapping[str, Constraint] | None = None,
    ) -> None:
        """`by_peak` shows peak heights and ages in place of a and mu. The sliders' ranges suit `anchor`.

        With `constraints`, the boxes hold only their initial values, and a constrained parameter is always shown.
        """
        wanted = [
            (component, parameter)
            for component in curve.family.components
            for classic, search in zip(component.classic, component.search, strict=True)
            for parameter in dict.fromkeys((classic, search))
            if parameter == (search if by_peak else classic) or parameter.name in (constraints or {})
        ]
        self._arrange(wanted)
        anchor = anchor if anchor is not None and anchor.family == curve.family else curve
        values, anchors = ({**each.search_parameters, **each.parameters} for each in (curve, anchor))
        gmr = anchor.gmr or 1.0
        for name, row in self.rows.items():
            typed = values[name] if constraints is None else constraints.get(name, Constraint()).initial
            row.present(values[name], slider_ends(row.parameter, anchors[name], gmr), typed)

    def _arrange(self, wanted: list[tuple[Component, Parameter]]) -> None:
        rows = [self._made.get(key) or self._make(*key) for key in wanted]
        if rows == list(self.rows.values()):
            return
        for row in self.rows.values():
            self._column.removeWidget(row)
            row.setVisible(row in rows)
        for row in rows:
            self._column.addWidget(row)
            row.show()
        self.rows = {row.parameter.name: row for row in rows}

    def _make_one_ahead(self) -> None:
        keys = ((component, parameter) for component in COMPONENTS.values() for parameter in component.classic)
        if key := next((key for key in keys if key not in self._made), None):
            row = self._make(*key)
            row.setParent(self)
            row.hide()
            row.ensurePolished()
            row.sizeHint()
        else:
            self._ahead.stop()

    def _make(self, component: Component, parameter: Parameter) -> ParameterRow:
        row = self._made[component, parameter] = ParameterRow(component, parameter, self._fitting)
        row.moved.connect(self.moved)
        row.edited.connect(self.edited)
        return row
