"""Where the curve departs from the data by more than chance, and by enough to matter."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from mmsdesk.fitting.target import Target
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.messages import Grade, Message

_SCORE = 4.0  # Standard deviations.
_AGE_SHARE, _RUN_SHARE = 0.25, 0.15  # Of the curve's value.
_RUN_YEARS, _RUN_GROUPS = 5, 3
_MOST_AGES = 4
# A wide miss leaves this share of the total unexplained, after allowing each age this much chance.
_WIDE_SHARE, _CHANCE_SCORE = 0.1, 2.0


def _least_noise(target: Target) -> float:
    """Return Poisson's noise. Where some rates are zero, the smallest other one is one mover."""
    if target.exposure is not None:
        return 1.0
    return 1e-300 if target.y.all() else float(target.y[target.y > 0].min() ** 0.5)


class Misses:
    """The residuals of one curve. `labels` are the target's ages as the user gave them."""

    def __init__(self, target: Target, modelled: Floats, labels: Sequence[AgeGroup]) -> None:
        self._target, self._modelled, self._labels = target, modelled, labels
        self._size = target.user_weights * (1.0 if target.exposure is None else target.exposure)
        # Differences of square roots are about equally variable at every size of count.
        self._residuals = 2 * np.sqrt(self._size) * (np.sqrt(target.y) - np.sqrt(modelled))
        # Differences between neighbours leave out any pattern, and their median any odd value.
        steps = np.abs(np.diff(self._residuals))
        noise = 1.048 * float(np.median(steps)) if len(steps) else 0.0
        self._noise = max(noise, _least_noise(target))
        self._gaps = ratio(target.y - modelled, np.maximum(modelled, 0.1 * target.y.mean()))

    def findings(self) -> Iterator[Message]:
        """Warn of a wide miss, or else note one feature that the model does not follow."""
        return itertools.islice(itertools.chain(self._wide(), self._run(), self._ages()), 1)

    def _wide(self) -> Iterator[Message]:
        observed, expected = self._size * self._target.y, self._size * self._modelled
        chance = _CHANCE_SCORE * self._noise * np.sqrt(np.maximum(observed, expected))
        if np.maximum(np.abs(observed - expected) - chance, 0).sum() > _WIDE_SHARE * observed.sum():
            share = self._target.e(self._modelled) / 100
            yield Message("fitting.misses_widely", Grade.DO_NOT_USE, share=share)

    def _run(self) -> Iterator[Message]:
        above = self._residuals > 0
        runs = (list(rows) for _, rows in itertools.groupby(range(len(above)), above.__getitem__))
        marked = [(abs(np.median(self._gaps[run])), run) for run in runs if self._beyond_chance(run)]
        if marked and max(marked)[0] > _RUN_SHARE:
            share, run = max(marked)
            yield Message.note(
                "fitting.pattern_above" if above[run[0]] else "fitting.pattern_below",
                first=self._labels[run[0]].first,
                last=self._labels[run[-1]].last or self._target.groups[run[-1]].end - 1,
                share=share,
            )

    def _beyond_chance(self, run: list[int]) -> bool:
        if len(run) < (_RUN_YEARS if self._target.single_years else _RUN_GROUPS):
            return False
        if self._target.exposure is not None:
            # Where few movers are expected, a run of zeros is no surprise.
            observed, expected = (self._size[run] @ each[run] for each in (self._target.y, self._modelled))
            if abs(observed - expected) <= _SCORE * np.sqrt(expected):
                return False
        return bool(abs(np.median(self._residuals[run])) * len(run) ** 0.5 > _SCORE * self._noise)

    def _ages(self) -> Iterator[Message]:
        sizes = np.abs(self._residuals)
        typical = max(self._noise, 1.483 * float(np.median(sizes)))
        far = np.flatnonzero((sizes > _SCORE * typical) & (np.abs(self._gaps) > _AGE_SHARE))
        if worst := sorted(far[np.argsort(-sizes[far])][:_MOST_AGES].tolist()):
            ages = [self._labels[row].label for row in worst]
            yield Message.note("fitting.ages_missed", ages=ages, count=len(ages))
