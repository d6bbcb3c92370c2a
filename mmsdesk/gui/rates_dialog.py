"""The dialog that exports rates by age, with a preview and the schedules that carry a warning."""

import json
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QSpinBox, QTextBrowser, QWidget

from mmsdesk.gui.exporting import exporter_of
from mmsdesk.gui.session import Session
from mmsdesk.gui.storage import preferences
from mmsdesk.gui.text import in_words, tooltip, tr
from mmsdesk.gui.widgets.inputs import Choice
from mmsdesk.gui.widgets.layouts import column, fill, form
from mmsdesk.gui.widgets.messages import plain_label
from mmsdesk.gui.widgets.tables import TableView
from mmsdesk.model.ages import OLDEST_AGE
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import sentences
from mmsdesk.smoothing.result import BEST, MODEL
from mmsdesk.study.rate_export import SHEET_NAMES, RateChoices, Results, rate_tables, results_of, usual_last_age

_PREFERENCE = "rates/choices"
_PREVIEWED, _MOST_LISTED = 5, 500  # Schedules.


def last_choices() -> RateChoices:
    """Return what the user chose at the last export."""
    try:
        return RateChoices(**json.loads(str(preferences().value(_PREFERENCE, "{}"))))
    except (ValueError, TypeError, InputError):
        return RateChoices()


class RatesDialog(QDialog):
    """Asks which rates to export and in which form, and then where to write them."""

    def __init__(self, window: QWidget, session: Session, curve: str | None = None) -> None:
        super().__init__(window)
        self.setWindowTitle(tr("Export Rates by Age"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._exporter = session, exporter_of(window)
        self.choices = replace(last_choices(), curve=curve) if curve else last_choices()
        curves = {BEST: tr("Best estimate: the rates to use"), MODEL: tr("Model: the formula's values")}
        self.curve = self._choice("curve", tr("Curve"), curves)
        self.last_age = QSpinBox(minimum=1, maximum=OLDEST_AGE)
        self.last_age.setKeyboardTracking(False)
        self.last_age.setAccessibleName(tr("Last age"))
        self.last_age.setToolTip(tooltip(tr("Past the data, the curve is extended.")))
        self.last_age.valueChanged.connect(self._choose_last_age)
        self.open_group = self._choice("open_group", tr("Open group"), {False: tr("None"), True: ""})
        layouts = {
            False: tr("Ages down, with a column for each schedule"),
            True: tr("Tidy: a row for each schedule and age, with 95% limits and keys"),
        }
        self.tidy = self._choice("tidy", tr("Layout"), layouts)
        self.preview = TableView(tr("Preview"))
        self.preview.setSortingEnabled(False)
        self.summary = plain_label(wrap=True)
        self.warned = QTextBrowser()
        self.warned.setAccessibleName(tr("Schedules with a warning"))
        self.warned.setFixedHeight(7 * self.fontMetrics().height())
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.export_button = self.buttons.addButton(tr("Export…"), QDialogButtonBox.ButtonRole.AcceptRole)
        self.buttons.accepted.connect(self._export)
        self.buttons.rejected.connect(self.reject)
        fields = (self.curve, self.last_age, self.open_group, self.tidy)
        questions = form(*((each.accessibleName(), each) for each in fields))
        parts = questions, self.preview, self.summary, self.warned, self.buttons
        fill(self, column(*parts, stretch=self.preview, margin=10))
        self.export_button.setDefault(True)  # Only once it is in the dialog, or Enter would cancel.
        self.resize(780, 560)
        # Results may still be arriving, and a large study is slow to go through.
        later = QTimer(self, singleShot=True, interval=100)
        later.timeout.connect(self._refresh)
        for signal in (session.changed, session.settled, session.estimated):
            signal.connect(later.start)
        self._refresh()

    def _choice(self, field: str, name: str, options: dict[Any, str]) -> Choice:
        choice = Choice(name, options)
        choice.set_value(getattr(self.choices, field))
        choice.chosen.connect(lambda value: self._change(**{field: value}))
        return choice

    def _choose_last_age(self, age: int) -> None:
        # The data's own last age is remembered as such, so that it suits the next study too.
        usual = usual_last_age(results_of(self._session.study), self.choices.open_group)
        self._change(last_age=None if age == usual else age)

    def _change(self, **changes: Any) -> None:
        self.choices = replace(self.choices, **changes)
        self._refresh()
        if changes.keys() & {"last_age", "open_group"}:
            last_row = self.preview.model().index(self.last_age.value(), 0)
            self.preview.scrollTo(last_row, TableView.ScrollHint.PositionAtBottom)

    def _refresh(self) -> None:
        schedules, curve = results_of(self._session.study), self.choices.curve
        last = self.choices.last_age or usual_last_age(schedules, self.choices.open_group)
        with QSignalBlocker(self.last_age):
            self.last_age.setValue(last)
        open_from = self.choices.last_age or usual_last_age(schedules, open_group=True)
        self.open_group.setItemText(1, tr("The last row is {0}+").format(open_from))
        included = [each for each in schedules if each.has_rates(curve)]
        sample = rate_tables(included[:_PREVIEWED], replace(self.choices, last_age=last))
        self.preview.show_table(sample[SHEET_NAMES[curve]])
        warned = [] if self._session.working else [each for each in schedules if each.warnings(curve)]
        lines = [self._line(each) for each in warned[:_MOST_LISTED]]
        if len(warned) > _MOST_LISTED:
            lines.append(tr("and {0} more").format(len(warned) - _MOST_LISTED))
        self.warned.setPlainText("\n".join(lines))
        self.warned.setVisible(bool(lines))
        flagged = sum(each.has_rates(curve) for each in warned)
        self.summary.setText(self._summary(len(schedules), len(included), flagged))
        self.export_button.setEnabled(bool(included) and not self._session.working)

    def _line(self, schedule: Results) -> str:
        name, curve = schedule.job.schedule.name, self.choices.curve
        text = tr("▲ {0}: {1}") if schedule.has_rates(curve) else tr("✕ {0} is left out. {1}")
        return text.format(name, in_words(sentences(schedule.warnings(curve))))

    def _summary(self, total: int, included: int, flagged: int) -> str:
        if self._session.working:
            return tr("The rates can be exported as soon as every schedule is ready…")
        parts = [tr("Schedules to export: {0} of {1}.").format(included, total)]
        if not flagged:
            parts.append(tr("None has a warning about this curve."))
        elif self.choices.tidy:
            parts.append(tr("With a warning: {0}. The column “warning” gives it.").format(flagged))
        else:
            text = tr("With a warning: {0}. A workbook lists them on a second sheet, but CSV cannot.")
            parts.append(text.format(flagged))
        return " ".join(parts)

    def _export(self) -> None:
        self.last_age.interpretText()
        preferences().setValue(_PREFERENCE, json.dumps(asdict(self.choices)))
        make = partial(rate_tables, results_of(self._session.study), self.choices)
        name = tr("Best estimate") if self.choices.curve == BEST else tr("Model rates")
        self.accept()
        self._exporter.export_tables(name, make)
