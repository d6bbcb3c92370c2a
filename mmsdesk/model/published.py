"""The published tables that come with the program. resources/published/README.md credits each."""

import csv
from collections.abc import Mapping
from functools import cache

from mmsdesk.locations import RESOURCES
from mmsdesk.model.curve import Curve

_FOLDER = RESOURCES / "published"
Row = Mapping[str, str]


@cache
def rows(table: str) -> tuple[Row, ...]:
    with (_FOLDER / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))


def numbers(row: Row) -> dict[str, float]:
    """The row's cells that hold a number."""
    return {name: float(text) for name, text in row.items() if text.lstrip("-").replace(".", "", 1).isdigit()}


def curve(row: Row) -> Curve:
    """The curve of a row of parameters.

    Small heights were printed with few digits, so they come from their ratios where the row has those.
    """
    values = numbers(row)
    family = "peak" if "mu3" in values else "slope" if "lambda4" in values else "reduced"
    if values["a2"] < 0.005 and "delta12" in values:
        values["a2"] = values["a1"] / values["delta12"]
    if "delta32" in values:
        values["a3" if family == "peak" else "a4"] = values["delta32"] * values["a2"]
    if values.get("delta1c", 0) > 1 and "sigma3" in row:
        values["c"] = values["a1"] / values["delta1c"]
    return Curve.of(family, {"c": 0.0, **values})
