"""What a demographer should know about a fit, as messages. docs/fitting.md gives the thresholds."""

import itertools
from collections.abc import Iterator

import numpy as np

from mmsdesk.fitting.settings import Settings
from mmsdesk.fitting.space import Space
from mmsdesk.fitting.target import Target
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.components import Component
from mmsdesk.model.messages import Grade, Message, sentences
from mmsdesk.model.parameters import Parameter

_MOVERS_PER_PARAMETER = 40
# Standard errors beyond which a parameter is poorly determined: of ln(rate), and of an age in years.
_VAGUE = {"rate": 0.7, "age": 4.0}
_OUTLIER_SCORE, _OUTLIER_SHARE = 4.0, 0.25
_RUN_SCORE, _RUN_SHARE, _RUN_AGES = 4.0, 0.15, 5

_ADVICE = {
    ("peak3", "upper"): Message("fitting.advice_elderly_slope"),
    ("mu3", "upper"): Message("fitting.advice_elderly_slope"),
    ("peak3", "lower"): Message("fitting.advice_working_life"),
    ("mu3", "lower"): Message("fitting.advice_working_life"),
    ("lambda2", "upper"): Message("fitting.advice_jump"),
    ("alpha1", "lower"): Message("fitting.advice_flat_child"),
    ("alpha1", "upper"): Message("fitting.advice_steep_child"),
    ("lambda4", "lower"): Message("fitting.advice_flat_elderly"),
    ("lambda4", "upper"): Message("fitting.advice_steep_elderly"),
}


def on_bounds(space: Space, point: Floats, settings: Settings) -> Iterator[Message]:
    for component, slot in space.family.slots.items():
        for index in range(slot.start, slot.stop):
            parameter = space.parameters[index]
            if not space.is_free[index] or (index > slot.start and _is_absent(space, point, slot)):
                continue
            for side, ends, limit in zip(
                ("lower", "upper"), (space.lower, space.upper), space.limits[:, index], strict=True
            ):
                if abs(point[index] - ends[0, index]) < 1e-7:
                    own = getattr(settings.constraint(parameter.name), side) is not None
                    yield _bound(component, parameter, side, limit, own)


def _bound(component: Component, parameter: Parameter, side: str, limit: float, own: bool) -> Message:
    if own:
        id = "fitting.at_your_lower_bound" if side == "lower" else "fitting.at_your_upper_bound"
        return Message.warning(id, parameter=_named(parameter), limit=limit)
    if parameter.role == "height":
        if len(component.search) == 1:
            return Message.note("fitting.at_lower_limit", parameter=_named(parameter), limit=0)
        label, name = component.label.lower(), component.classic[0].name
        return Message.warning("fitting.no_height", component=label, name=name)
    id = "fitting.at_lower_limit" if side == "lower" else "fitting.at_upper_limit"
    message = Message(id, parameter=_named(parameter), limit=limit)
    if advice := _ADVICE.get((parameter.name, side)):
        return sentences([message, advice], Grade.WARNING)
    # The slopes of a student or retirement peak often end on a limit, and harm nothing there.
    harmless = component.optional and parameter.role == "rate"
    return message.graded(Grade.NOTE if harmless else Grade.WARNING)


def poorly_determined(space: Space, point: Floats, spread: Floats, single_years: bool) -> Iterator[Message]:
    errors = np.sqrt(np.maximum(np.diag(spread), 0))
    inside = (point > space.lower[0] + 1e-7) & (point < space.upper[0] - 1e-7)
    vague = [
        (component, space.parameters[index])
        for component, slot in space.family.slots.items()
        for index in range(slot.start + 1, slot.stop)
        if inside[index] and errors[index] > _VAGUE[space.parameters[index].role] and not _is_absent(space, point, slot)
    ]
    if vague:
        yield Message(
            "fitting.poorly_determined" if single_years else "fitting.poorly_determined_in_groups",
            Grade.NOTE if all(component.optional for component, _ in vague) else Grade.WARNING,
            parameters=[_named(parameter) for _, parameter in vague],
            count=len(vague),
        )


def too_few_movers(target: Target, parameters: int) -> Iterator[Message]:
    if target.exposure is not None and (movers := target.y @ target.exposure) < _MOVERS_PER_PARAMETER * parameters:
        yield Message.warning("fitting.too_few_movers", movers=movers, parameters=parameters)


def residual_findings(target: Target, modelled: Floats) -> Iterator[Message]:
    """Departures that are both too large for chance and large enough to matter."""
    size = target.user_weights * (1.0 if target.exposure is None else target.exposure)
    # Differences of square roots are about equally variable at every size of count.
    residuals = 2 * np.sqrt(size) * (np.sqrt(target.y) - np.sqrt(modelled))
    # Neighbours' differences give the noise apart from any pattern, and their median apart from any outlier.
    noise = 1.048 * float(np.median(np.abs(np.diff(residuals)))) if len(residuals) > 1 else 0.0
    noise = max(noise, 1.0 if target.exposure is not None else 0.0)
    typical = max(noise, 1.483 * float(np.median(np.abs(residuals))), 1e-300)
    gaps = ratio(target.y - modelled, np.maximum(modelled, 0.1 * target.y.mean()))

    outliers = np.flatnonzero((np.abs(residuals) > _OUTLIER_SCORE * typical) & (np.abs(gaps) > _OUTLIER_SHARE))
    if len(outliers):
        worst = sorted(sorted(outliers.tolist(), key=lambda row: -abs(residuals[row]))[:4])
        ages = [target.groups[row].label for row in worst]
        yield Message.warning("fitting.outliers", ages=ages, count=len(ages))

    runs = [list(rows) for _, rows in itertools.groupby(range(len(residuals)), lambda row: residuals[row] > 0)]
    runs = [run for run in runs if len(run) >= (_RUN_AGES if target.single_years else 3)]
    if target.exposure is not None:  # Where few movers are expected, a run of zeros is no surprise.
        surplus, expected = size * (target.y - modelled), size * modelled
        runs = [run for run in runs if surplus[run].sum() ** 2 > _RUN_SCORE**2 * expected[run].sum()]
    scores = [abs(np.median(residuals[run])) * len(run) ** 0.5 / max(noise, 1e-300) for run in runs]
    shares = [abs(float(np.median(gaps[run]))) for run in runs]
    marked = [(share, run) for share, score, run in zip(shares, scores, runs, strict=True) if score > _RUN_SCORE]
    if marked and max(marked)[0] > _RUN_SHARE:
        share, run = max(marked)
        yield Message.warning(
            "fitting.pattern_above" if residuals[run[0]] > 0 else "fitting.pattern_below",
            first=target.groups[run[0]].first,
            last=target.groups[run[-1]].end - 1,
            share=share,
        )


def _is_absent(space: Space, point: Floats, slot: slice) -> bool:
    return bool(space.values(point)[slot.start] < 1e-9)


def _named(parameter: Parameter) -> Message:
    return Message("fitting.parameter", label=parameter.label, name=parameter.name)
