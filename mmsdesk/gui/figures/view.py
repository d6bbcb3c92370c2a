"""The live plot: any Figure, with zooming and a pointer that reports where it is."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pyqtgraph as pg
from pyqtgraph.GraphicsScene.mouseEvents import MouseClickEvent, MouseDragEvent
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QMenu, QPushButton, QVBoxLayout, QWidget

from mmsdesk.gui import theme
from mmsdesk.gui.figures.export_dialog import export_figure, last_output
from mmsdesk.gui.figures.formats import to_image
from mmsdesk.gui.figures.legend import Legend
from mmsdesk.gui.figures.limits import reach
from mmsdesk.gui.figures.plots import Plot
from mmsdesk.gui.figures.spec import Figure, Grips
from mmsdesk.gui.text import tooltip, tr

# Follows a drag: the position in data units, and whether the button has been let go.
Drag = Callable[[float, float, bool], None]


class FigureView(QWidget):
    # The pane's index and the position in data units. A pane of -1: the pointer has left.
    hovered = Signal(int, float, float)
    clicked = Signal(int, float, float)
    double_clicked = Signal()
    drag_abandoned = Signal()
    menu_filled = Signal(QMenu)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumSize(240, 160)
        self.figure = Figure()
        self.plots: list[Plot] = []
        self._shape: object = None
        self._zoomed = False
        # Asked where a drag starts, and whether Shift is down. With None, the drag moves the view.
        self.grab_at: Callable[[int, float, float, bool], Drag | None] = lambda *_: None
        self._drag: Drag | None = None
        self._legend = Legend()
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.canvas.setBackground(theme.colour("paper"))
        self.canvas.ci.setContentsMargins(4, 6, 12, 2)
        # No item reacts to hovering, and the search for one would take a quarter of each frame of a drag.
        self.canvas.scene().sendHoverEvents = lambda *_, **__: None
        self.canvas.scene().sigMouseMoved.connect(self._moved)
        self.canvas.scene().sigMouseClicked.connect(self._pressed)
        layout = QVBoxLayout(self)
        layout.setSpacing(0)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._legend)
        layout.addWidget(self.canvas, 1)
        self.reset_button = QPushButton(tr("Reset Zoom"), self)
        self.reset_button.setToolTip(tooltip(tr("Show the whole figure again. A double click does the same.")))
        self.reset_button.clicked.connect(self.reset_zoom)
        self.reset_button.hide()

    def set_hint(self, text: str) -> None:
        """Put a few words of advice beside the legend. They stay out of copies and exports."""
        self._legend.hint = text
        self._legend.setToolTip(tooltip(text))
        self._legend.update()

    def show_figure(self, figure: Figure) -> None:
        shape = tuple(pane.height for pane in figure.panes), figure.columns, figure.shared_x, theme.is_dark()
        if shape != self._shape:
            self._shape = shape
            self._build(figure)
        self._zoomed &= figure.subject == self.figure.subject
        self.figure = figure
        for plot, pane in zip(self.plots, figure.panes, strict=True):
            plot.present(pane, numbered=not figure.shared_x or plot is self.plots[-1])
        self._legend.present(figure)
        if not (self._zoomed or self._drag):
            self.reset_zoom()
        elif not self._drag:
            self._limit()
            self._place_reset_button()

    def reset_zoom(self) -> None:
        self._zoomed = False
        self.reset_button.hide()
        self._limit()
        spans = [pane.spans() for pane in self.figure.panes]
        for plot, (x, y) in zip(self.plots, spans, strict=True):
            wanted = [list(spans[0][0] if self.figure.shared_x else x), list(y)]
            if wanted != plot.vb.viewRange():
                plot.vb.setRange(xRange=wanted[0], yRange=wanted[1], padding=0)

    def hold_range(self) -> None:
        """Keep the axes as they are, as if the user had zoomed to them."""
        self._zoomed = True
        self._place_reset_button()
        self.reset_button.show()

    def as_zoomed(self) -> Figure:
        """The figure for paper, with its axes as the user has them now."""
        panes = []
        for index, (plot, pane) in enumerate(zip(self.plots, self.figure.panes, strict=True)):
            if self._zoomed:
                x, y = plot.vb.viewRange()
                low, high = (self._unplaced(index, end) for end in y)
                pane = replace(pane, x=replace(pane.x, range=tuple(x)), y=replace(pane.y, range=(low, high)))
            layers = [layer for layer in pane.layers if not (layer.stale or isinstance(layer, Grips))]
            panes.append(replace(pane, layers=layers))
        return replace(self.figure, panes=panes)

    def copy(self) -> None:
        """As a picture, in the size and style of the last export."""
        if self.figure.panes:
            QApplication.clipboard().setImage(to_image(self.as_zoomed(), replace(last_output(), dpi=300)))

    def export(self) -> None:
        export_figure(self, self.as_zoomed())

    def fill_menu(self, menu: QMenu) -> None:
        for label, action in ((tr("Copy Figure"), self.copy), (tr("Export Figure…"), self.export)):
            menu.addAction(label, action).setEnabled(bool(self.figure.panes))
        menu.addSeparator()
        menu.addAction(tr("Reset Zoom"), self.reset_zoom)
        self.menu_filled.emit(menu)

    def locate(self, position: QPointF) -> tuple[int, float, float]:
        """The pane and the data values at a position in the scene."""
        for index, plot in enumerate(self.plots):
            if plot.vb.sceneBoundingRect().adjusted(0, 0, 0, 4).contains(position):  # A zero lies on the edge.
                return index, *self._values_at(index, position)
        return -1, 0.0, 0.0

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._drag:
            self._drag = lambda *_: None
            self.drag_abandoned.emit()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_reset_button()

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(-1, 0.0, 0.0)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.canvas.setBackground(theme.colour("paper"))
            self.show_figure(self.figure)

    def _build(self, figure: Figure) -> None:
        self.canvas.clear()
        grid = self.canvas.ci.layout
        for row in range(grid.rowCount()):
            grid.setRowStretchFactor(row, 0)
        self._zoomed, self._drag, self._legend.keeps_height = False, None, False
        self.plots = [Plot(partial(self._takes, index)) for index in range(len(figure.panes))]
        for index, (plot, pane) in enumerate(zip(self.plots, figure.panes, strict=True)):
            row, column = divmod(index, figure.columns)
            self.canvas.addItem(plot, row, column)
            grid.setRowStretchFactor(row, round(100 * pane.height))
            plot.vb.sigRangeChangedManually.connect(self._moved_by_hand)
            if figure.shared_x:
                # Residuals have a sign and more decimals than the values above them.
                extra = 5 if len(figure.panes) > 1 else -10
                plot.getAxis("left").setWidth(5 * self.fontMetrics().height() + extra)
                plot.vb.sigXRangeChanged.connect(self._share_x)

    def _limit(self) -> None:
        """Keep the view on what is drawn. A zoom that the user has made stays within reach."""
        reaches = [reach(pane) for pane in self.figure.panes]
        for plot, (x, y) in zip(self.plots, reaches, strict=True):
            spans = [reaches[0][0] if self.figure.shared_x else x, y]
            if self._zoomed:
                spans = [(min(*a, *b), max(*a, *b)) for a, b in zip(spans, plot.vb.viewRange(), strict=True)]
            (left, right), (bottom, top) = spans
            plot.vb.setLimits(xMin=left, xMax=right, yMin=bottom, yMax=top)

    def _moved_by_hand(self) -> None:
        """A drag or a scroll that the limits have undone is no zoom."""
        spans = [pane.spans() for pane in self.figure.panes]
        for plot, (x, y) in zip(self.plots, spans, strict=True):
            whole = np.array([spans[0][0] if self.figure.shared_x else x, y])
            if (np.abs(whole - plot.vb.viewRange()) > 0.01 * np.abs(np.diff(whole))).any():
                self.hold_range()
                return
        self.reset_zoom()

    def _place_reset_button(self) -> None:
        self.reset_button.adjustSize()
        self.reset_button.move(self.width() - self.reset_button.width() - 16, self.canvas.y() + 10)

    def _share_x(self, _: object, span: list[float]) -> None:
        """pyqtgraph's own link goes by the panes' places on screen, which are wrong until they are laid out."""
        for plot in self.plots:
            if plot.vb.viewRange()[0] != list(span):
                plot.vb.setXRange(*span, padding=0)

    def _unplaced(self, pane: int, y: float) -> float:
        return 10 ** min(y, 30) if self.figure.panes[pane].y.log else y

    def _values_at(self, pane: int, position: QPointF) -> tuple[float, float]:
        point = self.plots[pane].vb.mapSceneToView(position)
        return point.x(), self._unplaced(pane, point.y())

    def _takes(self, pane: int, event: MouseDragEvent) -> bool:
        if event.isStart():
            shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._drag = self.grab_at(pane, *self._values_at(pane, event.buttonDownScenePos()), shifted)
        if (drag := self._drag) is None:
            return False
        self._drag = None if event.isFinish() else drag
        self._legend.keeps_height = not event.isFinish()
        drag(*self._values_at(pane, event.scenePos()), event.isFinish())
        return True

    def _moved(self, position: QPointF) -> None:
        if self._drag is None:
            self.hovered.emit(*self.locate(position))

    def _pressed(self, event: MouseClickEvent) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            self.fill_menu(menu)
            menu.popup(QPoint(int(event.screenPos().x()), int(event.screenPos().y())))
        elif event.double():
            self.double_clicked.emit()
            self.reset_zoom()
        elif event.button() == Qt.MouseButton.LeftButton and (place := self.locate(event.scenePos()))[0] >= 0:
            self.clicked.emit(*place)
