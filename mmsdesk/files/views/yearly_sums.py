"""Tell by the numbers which regions and columns of a yearly projection's table are sums of others."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from mmsdesk.files.cells.headings import names_total
from mmsdesk.files.cells.yearly_headings import Heading
from mmsdesk.files.series.values_by_age import Series
from mmsdesk.model.arrays import Floats
from mmsdesk.model.messages import Message
from mmsdesk.projection.yearly.given import Row
from mmsdesk.projection.yearly.kinds import KINDS

Labelled = tuple[Heading, Row, Series]
# A total may take in small territories that have no rows of their own.
_TOLERANCE = 0.01
_COUNTS = ("population", "births", "deaths", "immigrants", "emigrants")
_GROSS = (("immigrants", "emigrants"), ("moves_in", "moves_out"))


def total_regions(rows: Sequence[Labelled], notes: list[Message]) -> set[str]:
    """Return the names that stand for all regions. “Australia” may be one, and “All Saints” not."""
    totals = {row.region for _, row, _ in rows if names_total(row.region)}
    counts = _counts_by_region(rows)
    if len(counts) < 2:
        return totals
    parts = np.sum([values for name, values in counts.items() if name not in totals], axis=0)
    largest = max((values.sum() for name, values in counts.items() if name not in totals), default=0)
    for name, values in counts.items():
        if name not in totals:
            # Against one other region, or in a few small cells, a match could be chance.
            can_tell = len(counts.keys() - totals) > 2 and values.sum() > 10 * len(values)
            if can_tell and np.abs(2 * values - parts).sum() < _TOLERANCE * values.sum():
                notes.append(Message.warning("yearly.region_is_sum", name=name))
                return totals | {name}
        elif values.sum() < (1 - _TOLERANCE) * largest:
            totals.remove(name)
        elif largest and abs(values.sum() - parts.sum()) > _TOLERANCE * parts.sum():
            notes.append(Message.warning("yearly.total_is_no_region", name=name))
    return totals


def _counts_by_region(rows: Sequence[Labelled]) -> dict[str, Floats]:
    """Return the first input that is counted, in the sexes, years and ages that all its regions have."""
    kinds = {heading.kind for heading, _, _ in rows}
    kind = next((KINDS[name] for name in _COUNTS if KINDS[name] in kinds), None)
    found: dict[str, dict[object, Floats]] = defaultdict(dict)
    for heading, row, series in rows:
        if heading.kind == kind and row.region:
            found[row.region][row[1:], series.ages] = series.values
    shared = [place for place in next(iter(found.values()), ()) if all(place in own for own in found.values())]
    if not shared:
        return {}
    return {name: np.nan_to_num(np.concatenate([own[place] for place in shared])) for name, own in found.items()}


def redundant_nets(headings: Mapping[str, Heading], members: Mapping[str, Sequence[Series]]) -> list[str]:
    """Return the columns of net migration that are the difference of others, and so would count twice."""
    totals = {text: sum(np.nansum(each.values) for each in members[text]) for text in headings}
    by_kind = {heading.kind: totals[text] for text, heading in headings.items()}
    pairs = [(KINDS[arriving], KINDS[leaving]) for arriving, leaving in _GROSS]
    nets = [by_kind[arriving] - by_kind[leaving] for arriving, leaving in pairs if {arriving, leaving} <= {*by_kind}]
    nets += [sum(nets)] if nets else []
    return [
        text for text, each in headings.items() if each.kind.input == "net" and np.isclose(totals[text], nets).any()
    ]
