"""A fit as something to paste elsewhere: a table, a LaTeX formula or a Python program."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from mmsdesk.fitting.pooling import pool_key
from mmsdesk.fitting.result import Fit, Job
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.curve import Curve
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.table import Table, Value

_SAME_NAME = (
    "family", "weighting", "age_offset", "closing_age", "curve_to", "spline", "only_initial", "match_total",
    "bootstrap", "seed", "lean", "interval", "age_at_end",
)  # fmt: skip


def parameter_table(fits: Iterable[Fit]) -> Table:
    rows: list[Sequence[Value]] = [
        (fit.schedule.name, each.name, each.label, value, *(fit.intervals.get(each.name) or (None, None, None)))
        for fit in fits
        if fit.curve
        for each, value in zip(fit.curve.family.classic, fit.curve.values, strict=True)
    ]
    return Table(("schedule", "parameter", "meaning", "value", "lower", "upper", "se"), rows)


def as_latex(name: str, curve: Curve) -> str:
    """Write the curve as a formula for amsmath, with a line for each component."""
    terms = [
        component.form.latex.format(*(_latex_number(curve.parameters[each.name]) for each in component.classic))
        for component in curve.family.components
    ]
    about = Message(
        "study.latex_heading",
        name=" ".join(name.split()),
        family=curve.family.name,
        offset=curve.offset,
    )
    heading = f"% {about}"
    return f"{heading}\n\\begin{{align*}}\nm(x) = {{}} & " + " \\\\\n& + ".join(terms) + "\n\\end{align*}\n"


def as_python(fit: Fit, jobs: Iterable[Job]) -> str:
    """Write a program that repeats the fit. `jobs` are the study's, and supply any pool."""
    pool = [job for job in jobs if pool_key(job) == pool_key(fit.job)] if fit.settings.pool is not None else []
    if pool and all(job.settings == fit.settings for job in pool):
        listed = "".join(textwrap.indent(_schedule(job.schedule), "    ") + ",\n" for job in pool)
        position = [job.schedule for job in pool].index(fit.schedule)
        call = _call("mmsdesk.fit_many", ["schedules"], {**_options(fit.settings), "pool": True})
        body = f"schedules = [\n{listed}]\nfit = {call}[{position}]"
    else:
        options, remark = _options(fit.settings), ""
        if pool and fit.curve:
            remark = f"# {Message('study.pool_is_fixed')}\n"
            options = {name: options[name] for name in options.keys() - {"initial", "bounds", "match_total"}}
            options |= {"family": fit.family, "fixed": fit.parameters}
        body = f"schedule = {_schedule(fit.schedule)}\n{remark}fit = {_call('mmsdesk.fit', ['schedule'], options)}"
    imports = "from math import nan\n\n" if "nan" in body else ""
    return f"{imports}import mmsdesk\n\n{body}\nprint(fit.family, fit.parameters)\n"


def _options(settings: Settings) -> dict[str, Any]:
    """Return the keywords of `mmsdesk.fit` that differ from their defaults."""
    options = {name: value for name in _SAME_NAME if (value := getattr(settings, name)) != getattr(Settings(), name)}
    ages, wishes = (settings.first_age, settings.last_age), settings.constraints.items()
    others = {
        "ages": ages if ages != (None, None) else None,
        "exclude": [age.label for age in sorted(settings.excluded, key=lambda age: age.order)],
        "weights": {age.label: weight for age, weight in settings.weights.items()},
        "initial": {name: each.initial for name, each in wishes if each.initial is not None and not each.fixed},
        "fixed": {name: each.initial for name, each in wishes if each.fixed},
        "bounds": {name: (each.lower, each.upper) for name, each in wishes if (each.lower, each.upper) != (None, None)},
    }
    return options | {name: value for name, value in others.items() if value}


def _schedule(schedule: Schedule) -> str:
    ages = [age.first if age.first == age.last else age.label for age in schedule.ages]
    columns = {
        name: [int(value) if value.is_integer() and abs(value) < 1e15 else value for value in values.tolist()]
        for name, values in schedule.quantities.items()
    }
    return _call("mmsdesk.Schedule", [], {"ages": ages, **columns, "name": schedule.name})


def _call(function: str, arguments: list[str], keywords: dict[str, Any]) -> str:
    parts = [*arguments, *(f"{name}={value!r}" for name, value in keywords.items())]
    if len(line := f"{function}({', '.join(parts)})") <= 90:
        return line
    # Only lists of numbers and ages may be broken at their spaces.
    lines = (
        textwrap.fill(p, 96, subsequent_indent="    ", break_on_hyphens=False) if p[-1] == "]" else p for p in parts
    )
    return f"{function}(\n" + "".join(textwrap.indent(each, "    ") + ",\n" for each in lines) + ")"


def _latex_number(value: float) -> str:
    figures, _, exponent = f"{value:.4g}".partition("e")
    text = rf"{figures} \times 10^{{{int(exponent)}}}" if exponent else figures
    return f"({text})" if math.copysign(1, value) < 0 else text
