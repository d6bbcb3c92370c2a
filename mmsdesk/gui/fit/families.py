"""The families that were tried for the current schedule, and why one won."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QWidget

from mmsdesk.fitting.choice import verdicts
from mmsdesk.fitting.result import Fit
from mmsdesk.gui.text import in_words, tooltip, tr
from mmsdesk.gui.widgets.layouts import column, fill, row
from mmsdesk.gui.widgets.messages import plain_label
from mmsdesk.gui.widgets.tables import TableView
from mmsdesk.model.table import Table


class FamiliesTried(QWidget):
    overlaid = Signal(object)  # A curve, or None.
    adopted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._fit: Fit | None = None
        self.table = TableView(tr("Families tried"))
        self.table.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(TableView.SelectionMode.SingleSelection)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.rows_model.meanings = {"score": tr("Objective / dispersion + parameters × ln(ages). Lowest wins.")}
        self.table.rows_model.titles = {
            "family": tr("Family"),
            "size": tr("Parameters"),
            "score": tr("Score"),
            "E": tr("Error E, %"),
            "why": tr("Why it won or lost"),
        }
        self.adopt_button = QPushButton(tr("Adopt"))
        self.adopt_button.setToolTip(tooltip(tr("Click a family to draw it over the fit. Adopt makes it the choice.")))
        self._about = plain_label(tr("These are\nthe whole\npool's fits."))
        fill(self, row(self.table, column(self.adopt_button, self._about, None, margin=2)))
        self._about.hide()
        self.table.selectionModel().selectionChanged.connect(self._overlay)
        self.table.doubleClicked.connect(self._adopt)
        self.adopt_button.clicked.connect(self._adopt)
        self._overlay()

    def present(self, fit: Fit | None) -> None:
        if fit is not self._fit:
            self._fit = fit
            self.table.clearSelection()
            self.table.show_table(_table_of(fit) if fit else Table((), ()), least=4)
            self._about.setVisible(bool(fit and fit.common))
            self._overlay()

    def _chosen(self) -> str | None:
        rows = self.table.selectionModel().selectedRows()
        return self.table.rows_model.rows[rows[0].row()][0] if rows else None

    def _overlay(self) -> None:
        fit, name = self._fit, self._chosen()
        self.adopt_button.setEnabled(name is not None)
        curve = None
        if fit and fit.curve and name not in (None, fit.family):
            curve = next(each.curve for each in fit.candidates if each.curve.family.name == name)
            if fit.common:  # These were fitted to the pool as a whole.
                curve = curve.at_gmr(fit.common.gmr)
        self.overlaid.emit(curve)

    def _adopt(self) -> None:
        if name := self._chosen():
            self.adopted.emit(name)


def _table_of(fit: Fit) -> Table:
    rows = [
        (each.curve.family.name, len(each.curve.values), each.score, each.e, in_words(verdict))
        for each, verdict in verdicts(fit)
    ]
    return Table(("family", "size", "score", "E", "why"), rows)
