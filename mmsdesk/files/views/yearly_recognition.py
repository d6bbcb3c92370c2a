"""Tell the table of a yearly projection from that of Rogers' model, which has one sex and no probabilities."""

import numpy as np

from mmsdesk.files.cells.yearly_headings import heading_of, known_columns
from mmsdesk.files.formats.grid import Grid, as_text
from mmsdesk.files.formats.sources import Source
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.views.yearly_keys import key_roles
from mmsdesk.model.errors import InputError
from mmsdesk.model.key_words import sex_in
from mmsdesk.model.names import folded
from mmsdesk.projection.yearly.kinds import KINDS, REQUIRED, SEXES

_MOST_LABELS = 30  # A column with more different cells holds no sexes and no names of inputs.
_PROBABILITY = KINDS["death_probability"]


def is_yearly(source: Source, options: ImportOptions) -> bool:
    """Tell whether a file has a population, births and deaths, with both sexes or only probabilities of dying."""
    chosen = {folded(key) for key in (*options.sum_over, *(key for key, _ in options.where))}
    kinds, sexes = set(), set[str | None]()
    for grid in source.grids:
        names = [grid.sheet, *(label for labels in _label_columns(grid) for label in labels)]
        kinds |= {each.kind for each in (*known_columns(grid).values(), *map(heading_of, names)) if each}
    if not set(REQUIRED) <= {kind.input for kind in kinds}:
        return False
    for grid in source.grids:
        sexes |= {sex_in(grid.sheet), *_sexes_in(grid, chosen)}
    # Rogers' model reads a table that has deaths beside its probabilities.
    return {kind for kind in kinds if kind.input == "mortality"} == {_PROBABILITY} or set(SEXES) <= sexes


def _label_columns(grid: Grid) -> list[list[str]]:
    """Return the different texts of each column that has few, in the order of their rows."""
    columns = []
    for codes in grid.codes.T:
        distinct, first = np.unique(codes, return_index=True)
        if len(distinct) <= _MOST_LABELS:
            texts = (as_text(grid.contents[code]) for code in distinct[np.argsort(first)].tolist())
            columns.append([text for text in texts if text])
    return columns


def _sexes_in(grid: Grid, chosen: set[str]) -> set[str | None]:
    """Find sexes in the headings, and in any column that the user does not filter or add up."""
    headings = (cell for cell in grid.contents if isinstance(cell, str) and sex_in(cell) and heading_of(cell))
    found = {sex_in(heading) for heading in headings}
    if heading_of(grid.sheet) and not chosen:  # The sheet names the input, so a column needs only its sex.
        found |= {sex_in(cell) for cell in grid.contents if isinstance(cell, str) and cell.isalpha()}
    for heading, *labels in filter(None, _label_columns(grid)):
        rows = [{heading: label} for label in labels]
        if folded(heading) not in chosen and (roles := key_roles(rows)).sex:
            try:
                found |= {roles.row(row).sex for row in rows}
            except InputError:  # The reader says which label is no sex.
                found |= set(map(sex_in, labels))
    return found
