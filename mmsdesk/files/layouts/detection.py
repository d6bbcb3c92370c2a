"""The detector, which is the second stage of reading: a grid goes in and layouts come out.

`find_layouts` is its only entrance. It knows nothing of the kind of table that is wanted, and
learns what the user or a view knows only through the options. It works in three steps:

1. `rewrites` clears the grid of footnotes and flags, and `side_by_side` parts it.
2. Each of the `proposers` offers readings, with the evidence for them.
3. `scoring` chooses one, having accounted for the numbers that each leaves out, or asks.
"""

from dataclasses import replace

from mmsdesk.files.formats.grid import Grid
from mmsdesk.files.layouts.annotations import titles
from mmsdesk.files.layouts.given_roles import choices_for
from mmsdesk.files.layouts.layout import Layout
from mmsdesk.files.layouts.proposers import PROPOSERS
from mmsdesk.files.layouts.rewrites import rewritten
from mmsdesk.files.layouts.scoring import choose
from mmsdesk.files.layouts.side_by_side import Part, parts_of
from mmsdesk.files.options import ImportOptions
from mmsdesk.model.errors import InputError


def find_layouts(grid: Grid, options: ImportOptions) -> tuple[Layout, ...]:
    """Return the layout of each table in the grid, or raise a question or an error."""
    if not grid.filled.any():
        raise InputError.of("layouts.empty")
    choices = choices_for(grid, options)
    grid, notes = rewritten(grid, choices)
    first, *others = (
        replace(layout, part=index)
        for index, part in enumerate(parts_of(grid, choices))
        for layout in _layouts_of(part)
    )
    return (replace(first, notes=(*notes, *first.notes)), *others)


def _layouts_of(part: Part) -> list[Layout]:
    grid, choices, keys = part
    proposals = (proposal for proposer in PROPOSERS for proposal in proposer(grid, choices))
    layouts = choose(grid, proposals, choices)
    titled = zip(layouts, titles(grid, layouts), strict=True)
    return [replace(layout, title=title, keys=keys) for layout, title in titled]
