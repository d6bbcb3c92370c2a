"""The Fit page: the plot, the tables under it and the Model panel."""

from PySide6.QtWidgets import QTabWidget, QWidget

from mmsdesk.gui.fit.data_grid import DataModel
from mmsdesk.gui.fit.families import FamiliesTried
from mmsdesk.gui.fit.panel import ModelPanel
from mmsdesk.gui.fit.plot import FitPlot
from mmsdesk.gui.fit.results import ResultsTable
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import in_words, tr
from mmsdesk.gui.widgets.grids import EditableGrid
from mmsdesk.gui.widgets.layouts import column, fill, splitter
from mmsdesk.gui.widgets.messages import Notes
from mmsdesk.model.curve import Curve

_DISTANT = 10  # Years between μ and its peak.


class FitPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: object = None
        self.plot = FitPlot(session)
        self.messages = Notes(lines=3)
        self._data = DataModel(session)
        self.grid = EditableGrid(tr("Data"), self._data)
        self.results = ResultsTable(session)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.grid, tr("Data"))
        self.tabs.addTab(self.results, tr("Results"))
        self.families = FamiliesTried()
        self.tabs.addTab(self.families, tr("Families Tried"))
        self.panel = ModelPanel(session)
        above = column(self.plot, self.messages, stretch=self.plot, margin=4)
        centre = splitter("fit-centre", (above, 510), (self.tabs, 165), vertical=True)
        fill(self, splitter("fit", (centre, 740), (self.panel, 340)))

        self.panel.previewed.connect(self._preview)
        self.families.overlaid.connect(self._overlay_family)
        self.families.adopted.connect(lambda name: self.panel.set_option("family", name))
        self.panel.by_peak.clicked.connect(self._show_messages)
        self.plot.appearance_changed.connect(self._rescale)
        for signal in (session.changed, session.selected, session.fitted, session.settled):
            signal.connect(self.refresh)
        session.worker.activity_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        session = self._session
        shown = session.state, session.current, session.current_fit, session.fitting, len(session.selection)
        if shown != self._shown:
            self._shown = shown
            self.plot.refresh()
            self._data.refresh()
            self.panel.refresh()
            self.families.present(session.current_fit)
            self._show_messages()

    def _show_messages(self) -> None:
        fit = self._session.current_fit
        if fit is None or fit.curve is None:
            self.messages.present(fit.warnings if fit else (), (), failed=True)
            return
        notes = list(map(in_words, fit.notes))
        notes += _on_distant_positions(fit.curve) if not self.panel.by_peak.isChecked() else []
        if fit.settings.only_initial:
            notes.insert(0, tr("Fitted from your values only. Reset brings back the search for the best fit."))
        elif any(each.initial is not None and not each.fixed for each in fit.settings.constraints.values()):
            notes.insert(0, tr("Your values were one more start for the search. Lock a value to keep it."))
        self.messages.present(list(map(in_words, fit.warnings)), notes)

    def _preview(self, curve: Curve | None) -> None:
        self.plot.overlay("initial", curve, tr("Your values"))

    def _overlay_family(self, curve: Curve | None) -> None:
        self.plot.overlay("family", curve, curve.family.name if curve else "", "#5E4FA2")

    def _rescale(self) -> None:
        self.panel.unit_gmr = self.plot.appearance.unit_gmr
        self.panel.refresh()


def _on_distant_positions(curve: Curve) -> list[str]:
    values = {**curve.search_parameters, **curve.parameters}
    text = tr("{0} lies far from the {1} peak, which is nearly symmetric. “By peak height and age” is easier to read.")
    return [
        text.format(classic.symbol, tr(component.label).lower())
        for component in curve.family.components
        for classic, search in zip(component.classic, component.search, strict=True)
        if classic.role == "age" and abs(values[classic.name] - values[search.name]) > _DISTANT
    ]
