"""Shares the height of the page between the plot and the tables under it."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QSplitter, QTabWidget, QToolButton, QWidget

from mmsdesk.gui.storage import preferences
from mmsdesk.gui.text import tooltip, tr

_PLOT_HEIGHT = 345  # Of the data area, in pixels.
_AXIS_LINES = 3.4  # What the age axis and the margins take, in lines of text.
_TABLE_SHARE, _ENLARGED_SHARE = 0.3, 0.5
_PREFERENCE = "splitters/fit-tables"


class PlotRoom(QSplitter):
    """The tables give way until the plot has its height. Once the user has moved the divider, it stays put."""

    def __init__(self, above: QWidget, tables: QTabWidget, canvas: QWidget) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._tables, self._canvas = tables, canvas
        tables.setMinimumHeight(4 * self.fontMetrics().height())
        for index, (widget, stretch) in enumerate(((above, 7), (tables, 3))):
            self.addWidget(widget)
            self.setStretchFactor(index, stretch)
        saved = preferences().value(_PREFERENCE)
        self._by_hand = bool(saved) and self.restoreState(saved)
        self.splitterMoved.connect(self._remember)
        # The canvas knows its new size only once the layout is done.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._share_out)
        canvas.installEventFilter(self)
        self._least = 0
        self.enlarge_button = QToolButton(autoRaise=True)
        self.enlarge_button.setText(tr("More Rows"))
        self.enlarge_button.setToolTip(tooltip(tr("Give the table half of the page.")))
        self.enlarge_button.setCheckable(True)
        self.enlarge_button.clicked.connect(self._forget)
        tables.setCornerWidget(self.enlarge_button)

    def keep_for_tables(self, height: int) -> None:
        """Give the tables this much, even at the plot's expense."""
        self._least = height
        self._share_out()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self._soon.start()
        return False

    def _share_out(self) -> None:
        if self._by_hand or not (self._canvas.isVisible() and self._tables.isVisible()):
            return
        above, tables = self.sizes()
        spare = self._canvas.height() - _PLOT_HEIGHT - round(_AXIS_LINES * self.fontMetrics().height())
        wanted = min(tables + spare, round(_TABLE_SHARE * (above + tables)))
        if self.enlarge_button.isChecked():
            wanted = round(_ENLARGED_SHARE * (above + tables))
        wanted = max(wanted, self._least, self._tables.minimumHeight())
        if wanted != tables:
            self.setSizes([above + tables - wanted, wanted])

    def _forget(self) -> None:
        self._by_hand = False
        preferences().remove(_PREFERENCE)
        self._share_out()

    def _remember(self) -> None:
        self._by_hand = True
        self.enlarge_button.setChecked(False)
        preferences().setValue(_PREFERENCE, self.saveState())
