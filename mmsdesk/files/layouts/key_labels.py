"""The keys that header rows and packed columns hold, and names for those that have none."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from mmsdesk.files.cells.headings import names_total, plain, quantity_of, subject
from mmsdesk.files.formats.grid import BLANK, Codes, Grid, combined
from mmsdesk.files.layouts.layout import Texts, numbered, texts

_YEAR = r"(?:18|19|20|21)\d\d"
PERIOD = re.compile(rf"{_YEAR}(?:\s?[-–/]\s?(?:{_YEAR}|\d\d)|[- ]?[QMK]\d\d?)?")
_PERIOD_AND_REST = re.compile(rf"({PERIOD.pattern}) (\D+)|(\D+) ({PERIOD.pattern})")
_CODE = re.compile(r"[A-Z\d_.-]+")
_SEXES = (
    "m f male males female females men women man woman boys girls hommes femmes hombres mujeres varones homens "
    "mulheres maschi femmine uomini donne männer frauen männlich weiblich mannen vrouwen män kvinnor mænd kvinder "
    "menn kvinner miehet naiset karlar konur mężczyźni kobiety muži ženy erkek kadın мужчины женщины 男 女 男性 女性"
)
_SEX_WORDS = frozenset(plain(_SEXES).split())
_LONGEST_NAME = 40


class Labels(NamedTuple):
    """A key, with its label for each data row or for each column of values. Its name may be blank."""

    name: str
    values: Texts


def is_period(label: str) -> bool:
    return bool(PERIOD.fullmatch(label))


def name_from_values(labels: Iterable[str]) -> str:
    """“year” or “sex” if that is what the labels are, else nothing."""
    distinct = [label for label in set(labels) if label and not names_total(label)]
    if distinct and all(map(is_period, distinct)):
        return "year"
    return "sex" if distinct and all(plain(label) in _SEX_WORDS for label in distinct) else ""


def are_codes(labels: Collection[str]) -> bool:
    return all(_CODE.fullmatch(label) for label in labels) and not all(map(is_period, labels))


def one_to_one(first: Codes, second: Codes) -> bool:
    return bool(combined(first).max() == combined(second).max() == combined(first, second).max())


def packed_names(heading: str, cells: Collection[str]) -> list[str]:
    """The keys of a column headed “unit,sex,geo\\time”, provided its cells have as many parts."""
    names = [name.strip() for name in heading.partition("\\")[0].split(",")]
    if len(names) < 2 or not len(cells) or not all(name[:1].isalpha() for name in names):
        return []
    is_marked = "\\" in heading or ", " not in heading
    return names if is_marked and all(cell.count(",") == len(names) - 1 for cell in cells) else []


def unpacked(heading: str, cells: Texts) -> list[Labels]:
    """The keys of a packed column; none if it is not one."""
    names = packed_names(heading, cells[:3])
    rows = [[*cell.split(",", len(names) - 1), *[""] * len(names)] for cell in cells] if names else []
    return [Labels(name, np.array([row[part].strip() for row in rows], object)) for part, name in enumerate(names)]


def spanned(grid: Grid, header: Sequence[int], columns: Sequence[int]) -> list[Codes]:
    """The header's cells over these columns. An upper label reaches right until it, or one above it, is replaced."""
    lines, starts = [], np.zeros(len(columns), bool)
    for row in header:
        line = grid.codes[row, list(columns)]
        starts = starts | (line != BLANK)
        if row != header[-1]:
            line = line[np.maximum.accumulate(np.where(starts, np.arange(len(line)), 0))]
        lines.append(line)
    return lines


def header_labels(grid: Grid, header: Sequence[int], columns: Sequence[int], age_row: int | None) -> list[Labels]:
    """A key for each header row, other than the ages and a row that only names the one below it."""
    found: list[Labels] = []
    name = ""
    for row, line in zip(header, spanned(grid, header, columns), strict=True):
        values = texts(grid, line)
        distinct = set(values) - {""}
        corner = grid.text(row, columns[0] - 1) if columns[0] else ""
        if row == age_row or not distinct:
            name = ""
        elif len(distinct) == 1 and row != header[-1] and not name_from_values(distinct):
            (label,) = distinct
            if quantity_of(label):
                # The corner names a bare quantity only where each header row has a name there.
                is_named = grid.filled[header[-1], columns[0] - 1] and not subject(label)
                found.append(Labels(corner.rstrip(":") if is_named else "", values))
            elif len(label) <= _LONGEST_NAME:
                name = label
        else:
            name = name or (corner.partition("\\")[2].strip() if row == header[-1] else corner.rstrip(":"))
            if found and _holds_codes_for(found[-1].values, values):
                name = found.pop().name or name
            found.append(Labels(name, values))
            name = ""
    return found


def _holds_codes_for(upper: Texts, lower: Texts) -> bool:
    return (
        len(set(upper)) > 1
        and are_codes(upper)
        and not are_codes(lower)
        and one_to_one(numbered(upper), numbered(lower))
    )


def without_fused_years(labels: Labels) -> list[Labels]:
    """Headings such as “1998 Males” as two keys."""
    matches = [match for label in labels.values if (match := _PERIOD_AND_REST.fullmatch(label))]
    years, rests = [match[1] or match[4] for match in matches], [match[2] or match[3] for match in matches]
    if len(matches) < len(labels.values) or len(set(rests)) < 2:
        return [labels]
    return [Labels("year", np.array(years, object)), Labels("", np.array(rests, object))]
