"""The global search: small families first, and each larger one from the best fits of its parts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from mmsdesk.fitting import starts, variations
from mmsdesk.fitting.batch import Batch
from mmsdesk.fitting.descent import Checkpoint, Effort, Runs, descend
from mmsdesk.fitting.settings import Settings
from mmsdesk.fitting.space import Space
from mmsdesk.model.arrays import Floats
from mmsdesk.model.components import Component
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family

# Schedules, and for each of them several sets of search parameters whose heights are still to be found.
Seeds = tuple[np.ndarray, Floats]


@dataclass(frozen=True)
class _Breadth:
    """How widely a batch is searched."""

    exploring: Effort
    variations: Callable[[Space, np.ndarray, Floats, int], Iterator[Floats]]
    # Scattered starts matter most in the smallest family, which has no parts to learn from and costs least.
    scattered_alone: int
    scattered_beside_parts: int
    # Age bands, each giving two starts, for a component that is added to a near miss.
    near_miss_bands: int


_PATIENT = Effort(
    steps=40, tolerance=1e-4, patience=100, foresight=100, crowding=0.01, precision=np.float32, crowded_steps=16
)
_BRISK = replace(_PATIENT, tolerance=2e-4, patience=40, foresight=10, crowding=0.12, memory=0)
# Noise makes local minima, many of them nearly as good as the best.
_FOR_ROUGH = _Breadth(_PATIENT, variations.for_rough, scattered_alone=192, scattered_beside_parts=6, near_miss_bands=4)
_FOR_SMOOTH = _Breadth(_BRISK, variations.for_smooth, scattered_alone=24, scattered_beside_parts=2, near_miss_bands=1)
POLISH = Effort(steps=300, tolerance=1e-10, patience=100)
_MEASURE = Effort(steps=0, tolerance=0)
_BANDS = 4  # For a component that is added to the best fit without it.
_ROUNDS = 3  # Few schedules are still improving after these.
# Near misses are kept too, since the best fit of a larger family often grows from one of them.
_KEPT, _KEPT_WITHIN, _SAME_WITHIN = 3, 1.3, 1.002
# A unit-GMR curve's mean rate is about one part in this many.
_YEARS_OF_LIFE = 85


class Search:
    """The best curves of any family for one batch. A family's answer is the same whatever else is asked."""

    def __init__(self, batch: Batch, settings: Settings, checkpoint: Checkpoint) -> None:
        self._batch, self._settings, self._checkpoint = batch, settings, checkpoint
        self._everyone = np.arange(len(batch))
        self._breadth = _FOR_ROUGH if batch.is_rough else _FOR_SMOOTH
        self._found: dict[Family, tuple[Space, Runs]] = {}

    def curves(self, family: Family) -> list[Curve]:
        """One for each schedule of the batch."""
        space, runs = self._solved(family)
        return space.curves(_leading(runs, 1).points)

    def _solved(self, family: Family) -> tuple[Space, Runs]:
        if family not in self._found:
            space = Space(family, self._settings.constraints, self._batch)
            self._found[family] = (
                space,
                self._from_initial(space) if self._settings.only_initial else self._search(space),
            )
        return self._found[family]

    def _search(self, space: Space) -> Runs:
        family, breadth = space.family, self._breadth
        additions = [each for each in family.components if each.optional and len(family.components) > 1]
        scattered = starts.scattered(space, breadth.scattered_beside_parts if additions else breadth.scattered_alone)
        seeds = [(self._everyone, np.broadcast_to(scattered, (len(self._batch), *scattered.shape)))]
        inherited = []
        for component in additions:
            owners, values = self._parts_best(space, component)
            inherited.append(descend(space, owners, space.points(values, owners), _MEASURE, self._checkpoint))
            is_best = _is_first(owners)
            for rows, bands in ((is_best, _BANDS), (~is_best, breadth.near_miss_bands)):
                if rows.any():
                    seeds.append((owners[rows], starts.promising(space, owners[rows], values[rows], component, bands)))
        runs = self._rearranged(space, _joined(self._explore(space, seeds), *inherited))
        best = _leading(runs, _KEPT)
        polished = [descend(space, best.owners, best.points, POLISH, self._checkpoint)]
        if self._settings.initial_values:
            polished.append(self._from_initial(space, space.curves(_leading(polished[0], 1).points)))
        # The parts' own fits compete to the end, so a family never fits worse than they do.
        return _leading(_joined(*polished, *inherited), _KEPT)

    def _parts_best(self, space: Space, component: Component) -> tuple[np.ndarray, Floats]:
        """The best fits without `component`, as search parameters of the whole family."""
        smaller, runs = self._solved(space.family.without(component))
        absent = [0, *(each.standard for each in component.search[1:])]
        position = [space.family.slots[component].start] * len(absent)
        return runs.owners, np.insert(smaller.values(runs.points), position, absent, axis=1)

    def _rearranged(self, space: Space, runs: Runs) -> Runs:
        """Start again from variations on each schedule's leader, for as long as that pays."""
        restless = leaders = _leading(runs, 1)
        for turn in range(0 if space.is_height.all() else _ROUNDS):
            owners, values = restless.owners, space.values(restless.points)
            seeds = [(owners, each) for each in self._breadth.variations(space, owners, values, turn)]
            runs = _joined(runs, self._explore(space, seeds, leaders.losses))
            before, leaders = leaders, _leading(runs, 1)
            restless = leaders.take(leaders.losses * _SAME_WITHIN < before.losses)
            if not len(restless.owners):
                break
        return runs

    def _explore(self, space: Space, seeds: list[Seeds], leaders: Floats | None = None) -> Runs:
        owners = np.concatenate([np.repeat(owners, values.shape[1]) for owners, values in seeds])
        shapes = np.concatenate([values.reshape(-1, space.size) for _, values in seeds])
        points = starts.with_heights(space, owners, shapes)
        return descend(space, owners, points, self._breadth.exploring, self._checkpoint, leaders)

    def _from_initial(self, space: Space, rest: list[Curve] | None = None) -> Runs:
        """One descent from the user's values. Those not given come from `rest`, or from the standard."""
        rest = rest or [Curve.standard(space.family).scaled(_YEARS_OF_LIFE * each) for each in self._batch.scale]
        curves = [curve.with_parameters(self._settings.initial_values) for curve in rest]
        return descend(space, self._everyone, space.points_of(curves), POLISH, self._checkpoint)


def _is_first(owners: np.ndarray) -> np.ndarray:
    return np.append(True, owners[1:] != owners[:-1])


def _joined(*parts: Runs) -> Runs:
    return Runs(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


def _leading(runs: Runs, count: int) -> Runs:
    """Each schedule's best few runs, passing over those that only repeat a better one."""
    runs = runs.take(np.lexsort((runs.losses, runs.owners)))
    first = _is_first(runs.owners)
    distinct = first | np.append(True, runs.losses[1:] > runs.losses[:-1] * _SAME_WITHIN)
    runs, first = runs.take(distinct), first[distinct]
    index = np.arange(len(first))
    head = np.maximum.accumulate(np.where(first, index, 0))
    return runs.take((index - head < count) & (first | (runs.losses <= runs.losses[head] * _KEPT_WITHIN)))
