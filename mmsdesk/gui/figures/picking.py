"""Which schedule lies under the pointer, and how to make one stand out."""

from dataclasses import replace

import numpy as np

from mmsdesk.gui.figures.spec import Bars, Figure, Heat, Layer, Line, Pane, Points
from mmsdesk.model.arrays import Floats

_REACH = 12  # Pixels.


def owner_at(pane: Pane, x: float, y: float, pixel: tuple[float, float]) -> str | None:
    """`pixel` is the size of one, in the axes' placed units."""
    best: tuple[float, str | None] = _REACH, None
    for layer in (each for each in pane.layers if len(each.owners)):
        distances = np.nan_to_num(_distances(layer, pane, x, y, pixel), nan=np.inf)
        if len(distances) and distances.min() < best[0]:
            best = float(distances.min()), layer.owners[int(distances.argmin())]
    return best[1]


def _distances(layer: Layer, pane: Pane, x: float, y: float, pixel: tuple[float, float]) -> Floats:
    def above(values: Floats) -> Floats:
        return (pane.y.placed(values) - pane.y.placed(np.array(y))) / pixel[1]

    if isinstance(layer, Points):
        return np.hypot((layer.x - x) / pixel[0], above(layer.y))
    if isinstance(layer, Line):
        at = float(np.interp(x, layer.x, np.arange(len(layer.x)), left=np.nan, right=np.nan))
        if np.isnan(at):
            return np.empty(0)
        rows = np.atleast_2d(layer.y)
        left, right = rows[:, int(at)], rows[:, int(np.ceil(at))]
        return np.abs(above(left + (at % 1) * (right - left)))
    if isinstance(layer, Heat):
        edges = np.linspace(*layer.y, len(layer.values) + 1)
        layer = Bars(np.array(layer.x[0]), np.array(layer.x[1]), edges[:-1], edges[1:])
    if isinstance(layer, Bars):
        inside = ((layer.left - x) * (layer.right - x) <= 0) & ((layer.bottom - y) * (layer.top - y) <= 0)
        return np.where(inside, _REACH - 1, np.inf)  # A point or a line over an area wins.
    return np.empty(0)


def highlighted(figure: Figure, owner: str, in_legend: bool = True) -> Figure:
    panes = []
    for pane in figure.panes:
        marks = [mark for layer in pane.layers if (mark := _mark(layer, owner))]
        marks = marks if in_legend else [replace(mark, label="") for mark in marks]
        panes.append(replace(pane, layers=[*pane.layers, *marks]))
    return replace(figure, panes=panes)


def _mark(layer: Layer, owner: str) -> Layer | None:
    rows = [row for row, name in enumerate(layer.owners) if name == owner]
    if not rows:
        return None
    mark: Layer
    if isinstance(layer, Points):
        size = layer.size[rows] if isinstance(layer.size, np.ndarray) else layer.size
        mark = Points(layer.x[rows], layer.y[rows], size + 7, hollow=True)
    elif isinstance(layer, Line) and layer.label == owner:  # It keeps the colour that its name has.
        mark = Line(layer.x, np.atleast_2d(layer.y)[rows], 3.4, colour=layer.colour)
    elif isinstance(layer, Line):
        mark = Line(layer.x, np.atleast_2d(layer.y)[rows], 2.2)
    elif isinstance(layer, Bars):
        mark = Bars(layer.left[rows], layer.right[rows], layer.bottom[rows], layer.top[rows], hollow=True)
    elif isinstance(layer, Heat):
        edges = np.linspace(*layer.y, len(layer.values) + 1)
        left, right = (np.full(len(rows), end, dtype=float) for end in layer.x)
        mark = Bars(left, right, edges[:-1][rows], edges[1:][rows], hollow=True)
    else:
        return None
    return replace(mark, label=owner, sets_range=False)
