"""What a smoother found."""

import math
from dataclasses import dataclass
from typing import Final

import numpy as np
from numpy.typing import ArrayLike

from mmsdesk.fitting.result import Job
from mmsdesk.fitting.settings import Settings
from mmsdesk.model.arrays import Floats
from mmsdesk.model.messages import Message
from mmsdesk.model.rates import RatesByAge
from mmsdesk.model.schedule import Schedule

BEST: Final = "best"
MODEL: Final = "model"


@dataclass(frozen=True, eq=False, repr=False)
class Smoothed:
    """A schedule's rates by single year. Where it has none, `notes` gives the reason."""

    schedule: Schedule
    settings: Settings
    method: str = BEST
    rates: RatesByAge | None = None
    # The ages that the data cover. Outside them the curve is extended.
    observed_ages: range = range(0)
    dispersion: float = math.nan  # For counts: their variance as a multiple of the Poisson variance.
    notes: tuple[Message, ...] = ()

    @property
    def job(self) -> Job:
        return Job(self.schedule, self.settings)

    @property
    def message(self) -> str:
        """The notes in English."""
        return " ".join(map(str, self.notes))

    def predict(self, ages: ArrayLike) -> Floats:
        """Return the values for these single years of age, or NaN if there are none."""
        return np.full(np.shape(ages), np.nan) if self.rates is None else self.rates.by_age(ages)

    def __repr__(self) -> str:
        return f"<Smoothed {self.schedule.name!r}: {self.method if self.rates else 'failed'}>"
