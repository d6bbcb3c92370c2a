"""A figure as an immutable value. Pages describe what to show; the screen and the exporters draw it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mmsdesk.model.arrays import Floats

Range = tuple[float, float]
# Okabe and Ito's colours for categories, then darker ones that stay distinct from them.
PALETTE = (
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9",
    "#8C8C8C", "#882255", "#999933", "#5E4FA2", "#8C510A", "#01665E",
)  # fmt: skip


@dataclass(frozen=True, eq=False, kw_only=True)
class Layer:
    label: str = ""  # Layers without one stay out of the legend.
    colour: str = "ink"  # See theme.colour.
    opacity: float = 1.0
    sets_range: bool = True
    stale: bool = False  # A result for input that has since changed. It stays out of copies and exports.
    # The name of the schedule behind each point, bar, or row of a line or heat map.
    owners: Sequence[str] = ()

    def extent(self) -> tuple[Floats, Floats]:
        """The x and y values that the axes must reach."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Line(Layer):
    """One curve, or one for each row of `y`. NaN breaks it."""

    x: Floats
    y: Floats
    width: float = 1.0
    dashed: bool = False

    def extent(self) -> tuple[Floats, Floats]:
        return self.x, self.y


@dataclass(frozen=True, eq=False)
class LineEnds(Layer):
    """The labels of single lines, written at their right ends in place of entries in the legend."""

    lines: Sequence[Line]

    def extent(self) -> tuple[Floats, Floats]:
        lasts = [np.flatnonzero(np.isfinite(line.x + line.y))[-1] for line in self.lines]
        x, y = np.array([(line.x[last], line.y.flat[last]) for line, last in zip(self.lines, lasts, strict=True)]).T
        return x, y


@dataclass(frozen=True, eq=False)
class Points(Layer):
    x: Floats
    y: Floats
    size: float | Floats = 6.0
    hollow: bool = False

    def extent(self) -> tuple[Floats, Floats]:
        return self.x, self.y


@dataclass(frozen=True, eq=False)
class Marks(Layer):
    """Named points, each with its text above it or, if `below`, under it."""

    x: Floats
    y: Floats
    texts: Sequence[str]
    below: Sequence[bool] = ()
    avoid: tuple[Floats, Floats] | None = None  # The x and y of what the texts should leave uncovered.

    def extent(self) -> tuple[Floats, Floats]:
        return self.x, self.y

    def is_below(self, index: int) -> bool:
        return index < len(self.below) and self.below[index]


@dataclass(frozen=True, eq=False)
class Grips(Layer):
    """What the pointer works with: handles, and a swept range of x. They stay out of copies and exports."""

    x: Floats
    y: Floats
    colours: Sequence[str]
    swept: Range | None = None

    def extent(self) -> tuple[Floats, Floats]:
        return self.x, self.y


@dataclass(frozen=True, eq=False)
class Bars(Layer):
    left: Floats
    right: Floats
    bottom: Floats
    top: Floats
    hollow: bool = False

    def extent(self) -> tuple[Floats, Floats]:
        return np.append(self.left, self.right), np.append(self.bottom, self.top)


@dataclass(frozen=True, eq=False)
class Band(Layer):
    x: Floats
    lower: Floats
    upper: Floats

    def extent(self) -> tuple[Floats, Floats]:
        return self.x, np.append(self.lower, self.upper)


@dataclass(frozen=True, eq=False)
class Heat(Layer):
    """A matrix of equal cells. Its first row lies at `y[0]` and its first column at `x[0]`. NaN is left blank."""

    values: Floats
    x: Range
    y: Range
    diverging: bool = False  # Two hues that meet at zero, or in the middle of `limits`.
    limits: Range | None = None  # Of the colour scale. None: as far as the values reach.
    texts: Sequence[Sequence[str]] = ()  # By row, then column.

    def extent(self) -> tuple[Floats, Floats]:
        return np.array(self.x, dtype=float), np.array(self.y, dtype=float)

    @cached_property
    def scale(self) -> Range:
        known = self.values[np.isfinite(self.values)]
        low, high = self.limits or ((float(known.min()), float(known.max())) if len(known) else (0.0, 0.0))
        if self.diverging and self.limits is None:
            high = max(-low, high) or 1.0
            low = -high
        return low, high if high > low else low + 1


@dataclass(frozen=True)
class Axis:
    title: str = ""
    range: Range | None = None  # None: as far as the layers reach.
    log: bool = False  # For y only.
    from_zero: bool = False
    ticks: Sequence[tuple[float, str]] | None = None  # Names in place of numbers.

    def placed(self, values: Floats) -> Floats:
        """Values in the units that the axis is linear in. On a log axis, zero lies far below the pane."""
        return np.log10(np.maximum(values, 1e-30)) if self.log else np.asarray(values, dtype=float)

    def span(self, values: Floats, below: float, above: float) -> Range:
        """The placed range that shows these values, with margins as shares of it."""
        if self.range is not None:
            low, high = self.placed(np.array(self.range)).tolist()
            return low, high
        values = self.placed(values[np.isfinite(values) & ((values > 0) | (not self.log))])
        if not len(values):
            return 0.0, 1.0
        low, high = float(values.min()), float(values.max())
        if self.log:
            low = max(low, high - 4)
        elif self.from_zero and low >= 0:
            low, below = 0.0, 0.0
        size = high - low or abs(high) or 1.0
        return low - below * size, high + above * size


@dataclass(frozen=True, eq=False)
class Pane:
    layers: Sequence[Layer]
    x: Axis = field(default_factory=Axis)
    y: Axis = field(default_factory=Axis)
    title: str = ""
    height: float = 1.0  # Relative to the other rows.

    def spans(self) -> tuple[Range, Range]:
        extents = [layer.extent() for layer in self.layers if layer.sets_range]
        xs, ys = (np.concatenate([[], *(np.ravel(each[side]) for each in extents)]) for side in (0, 1))
        if any(isinstance(layer, Heat) for layer in self.layers):
            return self.x.span(xs, 0, 0), self.y.span(ys, 0, 0)
        headroom = 0.17 if any(isinstance(layer, Marks) for layer in self.layers) else 0.06
        return self.x.span(xs, 0.02, 0.02), self.y.span(ys, 0.06, headroom)


@dataclass(frozen=True, eq=False)
class Figure:
    panes: Sequence[Pane] = ()
    title: str = ""
    columns: int = 1
    shared_x: bool = False  # Stacked panes zoom together, and only the last has its numbers.
    # The user's zoom lasts while this stays the same.
    subject: Hashable = None
    # Follows the legend. A legend is cut to its first 14 entries; without a note, it then counts the rest.
    note: str = ""

    def legend(self) -> list[Layer]:
        """The first layer of each label, and of each colour scale."""
        layers: dict[Hashable, Layer] = {}
        ends = (layer for pane in self.panes for layer in pane.layers if isinstance(layer, LineEnds))
        named = {line.label for each in ends for line in each.lines}
        for layer in (layer for pane in self.panes for layer in pane.layers if layer.opacity):
            if isinstance(layer, Heat):
                layers.setdefault((layer.label, layer.scale, layer.diverging), layer)
            elif layer.label and layer.label not in named:
                layers.setdefault(layer.label, layer)
        return list(layers.values())
