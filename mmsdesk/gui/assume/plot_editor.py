"""Choosing base years and dragging levels on the plot."""

import math
from functools import partial

from PySide6.QtCore import QObject, Signal

from mmsdesk.assumptions.focus import Focus
from mmsdesk.gui.assume.figures import LEVELS_PANE, handles
from mmsdesk.gui.figures.view import Drag, FigureView

_REACH = 10  # Pixels.


class PlotEditor(QObject):
    """A drag over the past picks the base, a click there toggles a year, and one later sets a level."""

    base_chosen = Signal(object, bool)  # The years, and whether the button has been let go.
    level_moved = Signal(str, int, float, bool)  # The variant, the year and the level; likewise.

    def __init__(self, view: FigureView) -> None:
        super().__init__(view)
        self._view = view
        self.focus: Focus | None = None
        self.variant = ""
        view.grab_at = self._grab
        view.clicked.connect(self._click)

    def _grab(self, pane: int, x: float, y: float, shifted: bool) -> Drag | None:
        if pane != LEVELS_PANE or (focus := self.focus) is None:
            return None
        if handle := self._handle_at(focus, x, y):
            return partial(self._drag_level, focus, *handle)
        years = focus.assumption.years
        if x <= focus.assumption.past.years[-1] + 0.5:
            return partial(self._sweep, focus, x)
        return partial(self._drag_level, focus, self.variant, min(max(round(x), years[0]), years[-1]))

    def _handle_at(self, focus: Focus, x: float, y: float) -> tuple[str, int] | None:
        """Return the nearest handle. Where variants coincide, the chosen one is taken."""
        wide, high = self._view.plots[LEVELS_PANE].vb.viewPixelSize()
        distance, _, variant, year = min(
            (round(math.hypot((year - x) / wide, (value - y) / high)), variant != self.variant, variant, year)
            for variant in focus.assumption.levels
            for year, value in handles(focus, variant).items()
        )
        return (variant, year) if distance <= _REACH else None

    def _drag_level(self, focus: Focus, variant: str, year: int, x: float, y: float, finished: bool) -> None:
        is_signed = focus.measure == "net" or focus.assumption.past.series[focus.members[0]].is_net
        level = float(f"{y if is_signed else max(y, 0):.3g}")  # A pointer is no more exact than this.
        self.level_moved.emit(variant, year, level if focus.measure == "gmr" else float(round(level)), finished)

    def _sweep(self, focus: Focus, start: float, x: float, y: float, finished: bool) -> None:
        low, high = sorted((round(start), round(x)))
        self.base_chosen.emit(tuple(year for year in focus.assumption.past.years if low <= year <= high), finished)

    def _click(self, pane: int, x: float, y: float) -> None:
        if pane == LEVELS_PANE and self.focus and round(x) in self.focus.assumption.past.years:
            self.base_chosen.emit(tuple(sorted(set(self.focus.assumption.basis.years) ^ {round(x)})), True)
