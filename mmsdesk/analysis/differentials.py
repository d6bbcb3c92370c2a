"""How far regions' levels of migration lie from the nation's (Rogers and Castro 1983)."""

from collections.abc import Sequence

import numpy as np

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.curves import on_curve
from mmsdesk.analysis.observed import (
    SINGLE_AGES,
    Grouped,
    by_single_age,
    grouped_table,
    is_total,
    left_out,
    refused_groups,
    sound,
)
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule

BANDS = {"all": AgeGroup(0, None), "0-4": AgeGroup(0, 4), "15-29": AgeGroup(15, 29), "65+": AgeGroup(65, None)}


def table(material: Material, request: Request) -> Analysis:
    material, notes = sound(material)
    material = on_curve(material, request.curve)
    rated = tuple(each for each in material.schedules if each.kind != "proportions")
    if not rated:
        raise InputError.of("analysis.needs_rates")
    unrated = [each.name for each in material.schedules if each.kind == "proportions"]
    notes += left_out("analysis.left_out_without_population", unrated)

    rows: list[Grouped] = []
    levels: list[Grouped] = []
    refused: dict[str, InputError] = {}
    for group, members in Material(rated).groups(request.by).items():
        material.checkpoint()
        try:
            nation, regions = _nation_and_regions(members.schedules, request)
            national = _national_rates(nation or regions, named=bool(nation))
            rates = np.array([by_single_age(each, each.observed) for each in regions])
            known = np.isfinite(rates).all(axis=0) & np.isfinite(national)
            if not known.any():
                raise InputError.of("analysis.no_common_ages")
        except InputError as error:
            refused[" ".join(group)] = error
            continue
        notes.append(_nation_note(nation, request))
        notes += _age_notes(members.schedules, rates, known)
        for band, ages in BANDS.items():
            inside = known & (ages.first <= SINGLE_AGES) & (ages.end > SINGLE_AGES)
            if inside.any():
                names, gmrs = [each.name for each in regions], rates[:, inside].sum(axis=1)
                level = float(national[inside].sum())
                rows.append((group, {"ages": band, **_spread(names, gmrs, level)}))
                gaps = (100 * ratio(gmrs - level, level)).tolist()
                levels += [
                    (group, {"schedule": name, "ages": band, "gmr": gmr, "national": level, "difference_pct": gap})
                    for name, gmr, gap in zip(names, gmrs.tolist(), gaps, strict=True)
                ]
    if refused:
        if not rows:
            raise next(iter(refused.values()))
        notes.append(refused_groups(refused))
    details = {"By schedule": grouped_table(request.by, levels)}
    return Analysis(grouped_table(request.by, rows), tuple(dict.fromkeys(notes)), details)


def _spread(names: Sequence[str], gmrs: Floats, national: float) -> dict[str, str | float]:
    mad = float(np.abs(gmrs - national).mean())
    return {
        "regions": len(names),
        "national": national,
        "lowest": float(gmrs.min()),
        "highest": float(gmrs.max()),
        "mad": mad,
        "mad_pct": float(100 * ratio(mad, national)),
        "lowest_schedule": names[int(gmrs.argmin())],
        "highest_schedule": names[int(gmrs.argmax())],
    }


def _nation_and_regions(schedules: Sequence[Schedule], request: Request) -> tuple[list[Schedule], list[Schedule]]:
    nation: list[Schedule] = []
    regions: list[Schedule] = []
    for schedule in schedules:
        labels = [schedule.name, *(value for key, value in schedule.keys.items() if key not in request.by)]
        is_nation = any(map(is_total, labels)) if request.national is None else request.national in labels
        (nation if is_nation else regions).append(schedule)
    if request.national is not None and not nation:
        raise InputError.of("analysis.nation_not_found", name=request.national)
    if len(regions) < 2:
        raise InputError.of("analysis.too_few_regions")
    return nation, regions


def _national_rates(schedules: Sequence[Schedule], named: bool) -> Floats:
    if len(schedules) == 1:
        return by_single_age(schedules[0], schedules[0].observed)
    migrants, people = np.zeros((2, len(SINGLE_AGES)))
    for schedule in schedules:
        if schedule.population is None:
            if named:
                raise InputError.of("analysis.several_nations", count=len(schedules))
            raise InputError.of("analysis.rates_cannot_be_summed")
        per_year = schedule.population / schedule.widths
        migrants += by_single_age(schedule, schedule.observed * per_year)
        people += by_single_age(schedule, per_year)
    return ratio(migrants, people)


def _nation_note(nation: Sequence[Schedule], request: Request) -> Message:
    if not nation:
        return Message.note("analysis.nation_summed")
    if request.national:
        return Message.note("analysis.nation_named", name=request.national)
    return Message.note("analysis.nation_from_totals")


def _age_notes(schedules: Sequence[Schedule], rates: Floats, known: np.ndarray) -> list[Message]:
    groups = {group for ages in {each.ages for each in schedules} for group in ages}
    ages = SINGLE_AGES[known]
    is_open = any(group.last is None for group in groups)
    id = "analysis.sums_without_open_group" if is_open else "analysis.sums"
    notes = [Message.note(id, first=ages[0], last=ages[-1])]
    if (np.isfinite(rates).any(axis=0) & ~known).any():
        notes.append(Message.note("analysis.ages_lacking"))
    edges = {edge for band in BANDS.values() for edge in (band.first, band.end)}
    if any(group.last is not None and group.first < edge < group.end for group in groups for edge in edges):
        notes.append(Message.note("analysis.group_crosses_band"))
    return notes
