"""JSON-stat 1 and 2 as grids: the title, then a column for each dimension and each measure."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import Any

from mmsdesk.files.formats.grid import Cell, Grid, make_grid
from mmsdesk.files.limits import check_cells, check_size
from mmsdesk.files.progress import Progress
from mmsdesk.model.errors import InputError

_START = re.compile(r'\ufeff?\s*(\[\s*)?\{\s*"')
# A unit that changes what the numbers mean, unlike "persons" or "number".
_SCALE = re.compile(r"10|[%‰]|\b(per|pr|por|pour|rate|mil|mille)\b|cent\b|thousand|t[au]+sen", re.I)
_MISSING = ".."
Json = dict[str, Any]


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def json_stat_grids(text: str, progress: Progress) -> tuple[Grid, ...]:
    """Return a grid for each data set. Several are named as sheets."""
    try:
        datasets = dict(_datasets(json.loads(text.lstrip("\ufeff")), ""))
    except (ValueError, RecursionError, AttributeError, TypeError):
        raise InputError.of("formats.damaged") from None
    if not datasets:
        raise InputError.of("containers.other_json")
    grids, cells = [], 0
    for name, dataset in datasets.items():
        try:
            grids.append(_grid(dataset, name if len(datasets) > 1 else "", progress))
        except InputError:
            raise
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
            raise InputError.of("containers.json_stat_incomplete") from error
        check_cells(cells := cells + grids[-1].codes.size)
    return tuple(grids)


def _datasets(content: Any, name: str) -> Iterator[tuple[str, Json]]:
    """Find the data sets: alone, in a bundle of version 1, or in a collection."""
    if isinstance(content, dict) and "dimension" in content and "value" in content:
        yield name, content
    elif isinstance(content, dict) and content.get("class") == "collection":
        for number, item in enumerate(content.get("link", {}).get("item", ()), start=1):
            yield from _datasets(item, f"{number} {item.get('label', '')}".strip())
    elif isinstance(content, dict):
        for key, member in content.items():
            yield from _datasets(member, key)


def _grid(dataset: Json, sheet: str, progress: Progress) -> Grid:
    described = dataset["dimension"]
    frame = dataset if "size" in dataset else described  # Version 1 has these among the dimensions.
    ids = frame["id"]
    labels = [_labels(described[id]["category"]) for id in ids]
    sizes = list(map(len, labels))
    count, values = math.prod(sizes), dataset["value"]
    if sizes != list(map(int, frame["size"])) or (isinstance(values, list) and len(values) != count):
        raise InputError.of("containers.json_stat_incomplete")
    steps = [math.prod(sizes[at + 1 :]) for at in range(len(ids))]
    keys, measures = list(range(len(ids))), [("Value", 0)]
    if metrics := (frame.get("role") or {}).get("metric"):
        keys.remove(at := ids.index(metrics[0]))
        units = described[metrics[0]]["category"].get("unit") or {}
        measures = [
            (_with_unit(label, units.get(code) or {}), position * steps[at])
            for position, (code, label) in enumerate(labels[at].items())
        ]
    height = count // max(len(measures), 1)
    check_size(height, len(keys) + len(measures), sheet)

    def value(position: int) -> Cell:
        found = values[position] if isinstance(values, list) else values.get(str(position))
        return _MISSING if found is None else found if isinstance(found, str) else float(found)

    def rows() -> Iterator[list[Cell]]:
        if title := dataset.get("label"):
            yield [str(title)]
            yield []
        yield [
            *(str(described[ids[at]].get("label") or ids[at]) for at in keys),
            *(heading for heading, _ in measures),
        ]
        axes = ([(label, position * steps[at]) for position, label in enumerate(labels[at].values())] for at in keys)
        for members in product(*axes):
            start = sum(offset for _, offset in members)
            yield [*(label for label, _ in members), *(value(start + at) for _, at in measures)]

    return make_grid(rows(), lambda cell: cell, sheet=sheet, rows_done=lambda done: progress(done / (height + 3)))


def _labels(category: Json) -> dict[str, str]:
    """Return the label of each code, in order. Labels that are alike get their codes too."""
    named = category.get("label") or {}
    index = category.get("index") or list(named)
    codes = sorted(index, key=index.get) if isinstance(index, dict) else index  # type: ignore[arg-type]
    labels = {code: str(named.get(code, code)).strip() for code in codes}
    uses = Counter(labels.values())
    return {code: label if uses[label] == 1 else f"{label} ({code})" for code, label in labels.items()}


def _with_unit(label: str, unit: Json) -> str:
    words = str(unit.get("label") or unit.get("base") or unit.get("symbol") or "")
    return f"{label} ({words})" if _SCALE.search(words) and words not in label else label
