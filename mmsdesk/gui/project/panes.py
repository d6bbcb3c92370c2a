"""The kinds of pane that the Project page's figures are made of."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from mmsdesk.gui.figures.spec import PALETTE, Axis, Bars, Heat, Layer, Line, Pane
from mmsdesk.gui.figures.ticks import ticks
from mmsdesk.gui.text import number_text, tr
from mmsdesk.model.ages import AgeGroup, first_ages
from mmsdesk.model.arrays import Floats
from mmsdesk.projection.system import System

OPEN_YEARS = 15  # Over which a pyramid spreads the open group.
ALL_COLOUR = "#8C510A"
_MOST_NAMED = 20


class Side(NamedTuple):
    """Half of a pyramid, by age group, with another population in outline."""

    label: str
    colour: str
    values: Floats
    outline: Floats


def colour_of(system: System, region: str | None) -> str:
    return ALL_COLOUR if region is None else PALETTE[system.regions.index(region) % len(PALETTE)]


def standing_out(system: System, chosen: Iterable[str | None]) -> list[bool]:
    """Of more regions than there are colours, only the chosen ones get theirs."""
    named = set(chosen)
    return [len(system.regions) <= len(PALETTE) or region in named for region in system.regions]


def region_lines(system: System, x: Floats, values: Floats, named: list[bool], dashed: bool = False) -> list[Layer]:
    """`values` has a column for each region."""
    others = values.T[~np.array(named)]
    rest = [Line(x, others, label=tr("Other regions"), colour="muted", opacity=0.35)] * (len(others) > 0 and not dashed)
    own = (
        Line(x, y, 2.0, dashed, label="" if dashed else region, colour=colour_of(system, region))
        for region, y in compress(zip(system.regions, values.T, strict=True), named)
    )
    return [*rest, *own]


def pyramid(
    ages: Sequence[AgeGroup],
    sides: Sequence[Side],
    outline: str,
    unit: str,
    title: str,
    reach: Floats,
    is_narrow: bool = False,
) -> Pane:
    """Per year of age. The axis takes in the populations of `reach`, so that it can stay still as years go by."""
    bottom = first_ages(ages)
    years = np.append(np.diff(bottom), OPEN_YEARS)
    steps = np.column_stack([bottom, bottom + years]).ravel()
    layers: list[Layer] = []
    for sign, side in zip((-1, 1), sides, strict=True):
        length = sign * side.values / years
        ends = np.minimum(length, 0), np.maximum(length, 0)
        layers.append(Bars(*ends, bottom, bottom + years, label=side.label, colour=side.colour, opacity=0.6))
    for sign, side in zip((-1, 1), sides, strict=True):
        edge = np.repeat(sign * side.outline / years, 2)
        layers.append(Line(np.append(edge, 0), np.append(steps, steps[-1]), label=outline))
    widest = 1.05 * float(np.nan_to_num(reach / years).max()) or 1.0
    numbered = ticks(Axis(), (0, widest), 3)
    numbered = [numbered[0], numbered[-1 - (numbered[-1][0] > 0.8 * widest)]] if is_narrow else numbered
    marks = [(sign * at, text) for at, text in numbered for sign in (-1, 1) if at or sign > 0]
    return Pane(layers, Axis(unit, (-widest, widest), ticks=sorted(marks)), Axis(tr("Age"), from_zero=True), title)


def bars_by_region(system: System, series: Mapping[str, Floats], unit: str, title: str) -> Pane:
    """Side by side, with the first region at the top."""
    centres, height = -np.arange(len(system.regions)), 0.8 / len(series)
    layers = [
        Bars(
            0 * values, values, centres + 0.4 - height * (at + 1), centres + 0.4 - height * at, label=label, colour=tint
        )
        for at, ((label, values), tint) in enumerate(zip(series.items(), (PALETTE[6], PALETTE[9]), strict=False))
    ]
    return Pane(layers, Axis(unit, from_zero=True), region_axis(system, ""), title)


def stacked(system: System, values: Floats, unit: str, title: str) -> Pane:
    """A bar for each region of birth, in parts by region of residence."""
    centres, ends = -np.arange(len(values)), values.cumsum(axis=0)
    layers = [
        Bars(end - part, end, centres - 0.35, centres + 0.35, label=name, colour=colour_of(system, name), opacity=0.8)
        for name, part, end in zip(system.regions, values, ends, strict=True)
    ]
    return Pane(layers, Axis(unit, from_zero=True), region_axis(system, tr("Born in")), title)


def matrix(system: System, values: Floats, label: str, across: str, title: str) -> Pane:
    """Regions of birth down, and of residence across."""
    size = len(values)
    texts = [[number_text(value, 3) for value in row] for row in values.T.tolist()] if size <= 8 else ()
    heat = Heat(values.T, (-0.5, size - 0.5), (0.5, 0.5 - size), limits=(0, values.max()), texts=texts, label=label)
    names = list(enumerate(system.regions))[size // 12 :: size // 6 if size > 11 else 1]
    return Pane([heat], Axis(across, ticks=names), region_axis(system, tr("Born in")), title)


def region_axis(system: System, title: str) -> Axis:
    names = [(-float(at), name if len(name) <= 18 else f"{name[:17]}…") for at, name in enumerate(system.regions)]
    return Axis(title, ticks=names[:: len(names) // _MOST_NAMED + 1])
