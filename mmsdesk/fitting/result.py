"""What a fit found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mmsdesk.fitting.settings import Settings
from mmsdesk.fitting.target import weighting_for
from mmsdesk.model.arrays import Floats
from mmsdesk.model.curve import Curve
from mmsdesk.model.messages import VERDICTS, Message, sentences
from mmsdesk.model.schedule import Schedule

Status = Literal["ok", "warning", "failed"]


class Job(NamedTuple):
    schedule: Schedule
    settings: Settings

    @property
    def curve_ages(self) -> range:
        """The single years for which the fitted curve is reported."""
        if self.settings.curve_to is not None:
            return range(self.settings.curve_to + 1)
        groups = (group.closed_at(self.settings.closing_age) for group in self.schedule.ages)
        return range(max((group.last or group.first for group in groups), default=0) + 1)


class Interval(NamedTuple):
    """A 95% interval and a standard error."""

    lower: float
    upper: float
    se: float


class Candidate(NamedTuple):
    """One family's best fit. The lowest score wins."""

    curve: Curve
    objective: float
    e: float
    score: float


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A fitted schedule, or the reason why it has no fit. docs/python.md lists the public attributes."""

    schedule: Schedule
    settings: Settings
    curve: Curve | None = None
    objective: float = math.nan
    e: float = math.nan
    dispersion: float = math.nan
    ages_used: int = 0
    measures: Mapping[str, float] = field(default_factory=dict)
    intervals: Mapping[str, Interval] = field(default_factory=dict)
    band: Floats | None = None  # Lower and upper 95% limits (2 × the job's curve ages).
    warnings: tuple[Message, ...] = ()  # Reasons to check the data, or not to use the curve.
    notes: tuple[Message, ...] = ()  # Worth knowing, but no cause for concern.
    candidates: tuple[Candidate, ...] = ()
    common: Curve | None = None  # When pooled: the set's curve, at this schedule's level.
    pooling: float = math.nan  # The share of the shape that came from the common curve.

    @property
    def job(self) -> Job:
        return Job(self.schedule, self.settings)

    @property
    def status(self) -> Status:
        return "failed" if self.curve is None else "warning" if self.warnings else "ok"

    @property
    def outcome(self) -> Status | Literal["net"]:
        """The status as it is shown to people, for whom net migration is not a failure."""
        return "net" if self.schedule.is_net else self.status

    @property
    def message(self) -> str:
        """The warnings, with what each grade of them asks of the user, and the notes, in English."""
        said: list[Message] = []
        for grade, warnings in groupby(self.warnings, lambda each: each.grade):
            said += warnings
            if grade in VERDICTS:
                said.append(VERDICTS[grade])
        return str(sentences((*said, *self.notes)))

    def notes_on(self, parameter: str | None) -> list[Message]:
        """Return the notes on one parameter, or with None those on the fit as a whole."""
        return [each for each in self.notes if parameter in each.arguments.get("about", [None])]

    @property
    def family(self) -> str:
        return self.settings.family if self.curve is None else self.curve.family.name

    @property
    def weighting(self) -> str:
        return weighting_for(self.schedule, self.settings).name

    @property
    def parameters(self) -> dict[str, float]:
        """The classic parameters, on the data's scale."""
        return {} if self.curve is None else self.curve.parameters

    def predict(self, ages: ArrayLike) -> Floats:
        """The fitted values for these single years of age; NaN if the fit failed."""
        return np.full(np.shape(ages), np.nan) if self.curve is None else self.curve.by_age(ages)

    def __repr__(self) -> str:
        return f"<Fit {self.schedule.name!r}: {self.family}, {self.status}, E = {self.e:.3g}>"
