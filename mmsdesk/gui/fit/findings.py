"""The area under the plot: the verdict on the current fit, the remedies for its warnings, and its notes."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QPushButton, QWidget

from mmsdesk.fitting.result import Fit
from mmsdesk.gui.fit.verdict_text import VerdictText
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import Text, tooltip, tr
from mmsdesk.gui.widgets.earlier_fits import EarlierFits
from mmsdesk.gui.widgets.layouts import column, fill, row
from mmsdesk.study import remedies
from mmsdesk.study.remedies import Remedy
from mmsdesk.study.state import Entry, State

_LINES = 2  # Above the buttons. Without buttons, the text has their room too.


class Findings(QWidget):
    """Keeps one height whatever it shows, so that the plot above it does not jump."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._earlier = EarlierFits.of(session)
        self.notes = VerdictText(_LINES)
        self.buttons = {remedy: QPushButton() for remedy in Remedy}
        for remedy, button in self.buttons.items():
            button.setToolTip(tooltip(_explanation(remedy)))
            button.clicked.connect(partial(self._apply, remedy))
        self.for_all = QCheckBox()
        self.for_all.setToolTip(tooltip(tr("Treat every schedule whose warning has the same cause.")))
        self.for_all.clicked.connect(self._show_remedies)
        self._bar = row(*self.buttons.values(), self.for_all, None)
        self._bar.setMinimumWidth(1)  # The buttons of several warnings must not widen the window.
        body = column(self.notes, self._bar, stretch=self.notes)
        fill(self, body)
        self.setFixedHeight(body.minimumSizeHint().height())
        self.notes.setMaximumHeight(self.height())
        # The count of schedules with the same warning grows as their fits arrive.
        session.fitted.connect(self._show_remedies)

    def refresh(self, scale: float = 1.0) -> None:
        """Show the findings of the current fit. `scale` is that of the plot's heights."""
        session, fit = self._session, self._session.current_fit
        if fit is not None:
            self.notes.describe(fit, scale, _on_initial_values(fit))
        elif session.current is None:
            self.notes.clear()
        else:
            state = tr("Fitting…") if session.fitting else tr("Not fitted. Press F5 to go on.")
            self.notes.wait(state, self._earlier.fit(session.current), scale)
        self.for_all.setChecked(self.for_all.isChecked() and bool(fit and fit.warnings))
        self._show_remedies()

    def _on_offer(self) -> dict[Remedy, list[Entry]]:
        study, entry = self._session.study, self._session.current
        if entry is None:
            return {}
        among = remedies.sharing_a_cause(study, entry) if self.for_all.isChecked() else [entry]
        return remedies.remedies_for(study, entry, among)

    def _show_remedies(self) -> None:
        session, offered = self._session, self._on_offer()
        self._bar.setVisible(bool(offered))
        if not (offered and session.current and session.current_fit):
            return
        for remedy, button in self.buttons.items():
            button.setVisible(remedy in offered)
            if remedy in offered:
                button.setText(self._label(remedy, session.current_fit, len(offered[remedy])))
        alike = len(remedies.sharing_a_cause(session.study, session.current))
        self.for_all.setText(tr("For all {0} with this warning").format(alike))
        self.for_all.setVisible(alike > 1 and bool(offered.keys() & {Remedy.LEAVE_OUT, Remedy.LEAN}))

    def _label(self, remedy: Remedy, fit: Fit, count: int) -> str:
        if remedy is Remedy.BEST_ESTIMATE:
            return tr("Use Best Estimate…")
        if remedy is Remedy.POOL:
            return tr("Pool All {0}").format(len(self._session.state.entries))
        if remedy is Remedy.LEAN:
            return tr("Lean on Published ({0})").format(count) if count > 1 else tr("Lean on Published")
        if count > 1:
            return tr("Leave Out Such Ages ({0})").format(count)
        ages = [age.label for age in remedies.suspect_ages(fit, remedies.causes_of(fit))]
        return tr("Leave Out Age {0}").format(*ages) if len(ages) == 1 else tr("Leave Out These Ages")

    def _apply(self, remedy: Remedy) -> None:
        if remedy is Remedy.BEST_ESTIMATE:
            self._session.export_rates()
            return
        session, entries = self._session, self._on_offer().get(remedy, [])
        causes = remedies.causes_of(session.current_fit)
        edits: dict[Remedy, tuple[str, Callable[[State], State]]] = {
            Remedy.LEAVE_OUT: (tr("Leave Out Ages"), lambda _: remedies.leave_out(session.study, entries, causes)),
            Remedy.LEAN: (tr("Lean on Published"), partial(remedies.lean_on_published, entries=entries)),
            Remedy.POOL: (tr("Pool All"), remedies.pool_all),
        }
        session.edit(*edits[remedy])


def _explanation(remedy: Remedy) -> str:
    return {
        Remedy.LEAVE_OUT: tr("Fit without the value. It stays in the data, where you can correct it."),
        Remedy.LEAN: tr("Where the data say little, take the shape from the schedules published in 1981."),
        Remedy.POOL: tr("Let every schedule lean on the common curve of all, as far as its data are thin."),
        Remedy.BEST_ESTIMATE: tr("Export the rates of the best estimate in place of the model's."),
    }[remedy]


def _on_initial_values(fit: Fit) -> list[Text]:
    if fit.settings.only_initial:
        return [tr("Fitted from your values only. Reset brings back the search for the best fit.")]
    if any(each.initial is not None and not each.fixed for each in fit.settings.constraints.values()):
        return [tr("Your values were one more start for the search. Lock a value to keep it.")]
    return []
