"""Fitting by hand on the plot: dragging a component's handle, and clicking or sweeping ages in and out."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Qt, Signal

from mmsdesk.gui.figures.schedules import Observed
from mmsdesk.gui.figures.spec import Grips
from mmsdesk.gui.figures.view import Drag, FigureView
from mmsdesk.gui.fit.releasing import release_mode
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tr
from mmsdesk.model.arrays import Floats
from mmsdesk.model.curve import Curve
from mmsdesk.model.handles import Handle, handles, moved
from mmsdesk.study import by_hand
from mmsdesk.study.state import Entry, State

_HANDLE_REACH, _POINT_REACH = 9, 7  # Pixels.


class Scene(NamedTuple):
    """What is on the plot."""

    entry: Entry
    observed: Observed
    curve: Curve | None  # The one that has the handles: the user's own, or else the fitted one.
    scale: float  # From the data's values to those drawn.


class PlotEditor(QObject):
    changed = Signal()  # `dragged` or the grips are new.

    def __init__(self, session: Session, view: FigureView) -> None:
        super().__init__(view)
        self._session, self._view = session, view
        self.scene: Scene | None = None
        self.dragged: Curve | None = None
        self._swept: tuple[float, float] | None = None
        self._after_click: State | None = None
        view.grab_at = self._grab
        view.clicked.connect(self._click)
        view.double_clicked.connect(self._take_click_back)
        view.drag_abandoned.connect(self._abandon)

    def handles(self) -> list[Handle]:
        if self.scene is None or (curve := self.dragged or self.scene.curve) is None:
            return []
        ages, offset = self.scene.entry.job.curve_ages, curve.offset
        x = self.scene.observed.x[self.scene.observed.used]
        return handles(curve, *((x.min(), x.max()) if len(x) else (offset, ages[-1] + offset)))

    def grips(self) -> Grips:
        found, scale = self.handles(), self.scene.scale if self.scene else 1.0
        x, y = np.array([each.age for each in found]), np.array([each.value * scale for each in found])
        return Grips(x, y, [each.component.colour for each in found], self._swept)

    def advice(self, pane: int, x: float, y: float) -> str:
        """What a press here would do. The pointer's shape says so too."""
        cursor, text = Qt.CursorShape.ArrowCursor, ""
        if handle := self._handle_at(pane, x, y):
            name, has_peak = tr(handle.component.label).lower(), handle.component.peak is not None
            cursor = Qt.CursorShape.SizeAllCursor if has_peak else Qt.CursorShape.SizeVerCursor
            text = (tr("Drag to move the {0} peak.") if has_peak else tr("Drag to change the {0} level.")).format(name)
        elif (row := self._row_at(pane, x, y)) is not None and self.scene:
            cursor = Qt.CursorShape.PointingHandCursor
            used = self.scene.observed.used[row]
            text = tr("Click to leave it out, or Shift+drag for a range.") if used else tr("Click to bring it back.")
        self._view.canvas.viewport().setCursor(cursor)
        return text

    def _nearest(self, x: float, y: float, xs: Floats, ys: Floats, reach: float) -> int | None:
        axis, (wide, high) = self._view.figure.panes[0].y, self._view.plots[0].vb.viewPixelSize()
        distances = np.hypot((xs - x) / wide, (axis.placed(ys) - axis.placed(np.array(y))) / high)
        near = np.nan_to_num(distances, nan=np.inf)
        return int(near.argmin()) if len(near) and near.min() <= reach else None

    def _handle_at(self, pane: int, x: float, y: float) -> Handle | None:
        if pane != 0:
            return None
        grips = self.grips()
        return None if (at := self._nearest(x, y, grips.x, grips.y, _HANDLE_REACH)) is None else self.handles()[at]

    def _row_at(self, pane: int, x: float, y: float) -> int | None:
        if pane != 0 or self.scene is None:
            return None
        observed, values = self.scene.observed, self.scene.observed.y * self.scene.scale
        if observed.as_bars and (row := observed.row_at(x)) is not None and 0 <= y <= values[row]:
            return row
        return self._nearest(x, y, observed.x, values, _POINT_REACH)

    def _grab(self, pane: int, x: float, y: float, shifted: bool) -> Drag | None:
        if self.scene is None:
            return None
        if shifted:
            return partial(self._sweep, self.scene, x)
        if handle := self._handle_at(pane, x, y):
            return partial(self._drag, self.scene, handle)
        return None

    def _drag(self, scene: Scene, handle: Handle, x: float, y: float, finished: bool) -> None:
        assert scene.curve is not None
        curve = moved(scene.curve, handle, x, y / scene.scale)
        self.dragged = None if finished else curve
        if finished and scene.entry.id in self._session.state.by_id:
            edit = partial(by_hand.release, entry_id=scene.entry.id, curve=curve, dragged=handle.component)
            self._session.edit(tr("Drag Handle"), partial(edit, mode=release_mode()))
        self.changed.emit()

    def _sweep(self, scene: Scene, start: float, x: float, _: float, finished: bool) -> None:
        low, high = sorted((start, x))
        self._swept = None if finished else (low, high)
        if finished:
            self._toggle(scene, np.flatnonzero((low <= scene.observed.x) & (scene.observed.x <= high)).tolist())
        self.changed.emit()

    def _abandon(self) -> None:
        self.dragged = self._swept = None
        self.changed.emit()

    def _click(self, pane: int, x: float, y: float) -> None:
        before = self._session.state
        if self.scene and (row := self._row_at(pane, x, y)) is not None:
            self._toggle(self.scene, [row])
        self._after_click = None if self._session.state is before else self._session.state

    def _take_click_back(self) -> None:
        """A double click resets the zoom, and its first half was not meant as a click."""
        if self._after_click is self._session.state:
            self._session.undo()
        self._after_click = None

    def _toggle(self, scene: Scene, rows: Sequence[int]) -> None:
        ages = [scene.entry.schedule.ages[row] for row in rows]
        are_used = scene.observed.used[list(rows)].any()
        label = tr("Leave Out Ages") if are_used else tr("Bring Back Ages")
        toggle = partial(by_hand.toggle_ages, entry_id=scene.entry.id, ages=ages)
        if ages and scene.entry.id in self._session.state.by_id and self._session.edit(label, toggle):
            if len(ages) == 1:
                text = tr("Age {0} is left out of the fit.") if are_used else tr("Age {0} is back in the fit.")
            elif are_used:
                text = tr("Ages {0} to {1} are left out of the fit.")
            else:
                text = tr("Ages {0} to {1} are back in the fit.")
            self._session.remarked.emit(text.format(ages[0].label, ages[-1].label))
