"""Hide a random share of real moves, and score curves by how well they predict the hidden ones."""

from dataclasses import dataclass, replace

import numpy as np
from common import schedules

from mmsdesk import Schedule


@dataclass(frozen=True)
class Thinned:
    """A benchmark set as (schedules × ages) arrays. A population of 0 is a missing age."""

    names: list[str]
    labels: list[str]
    seen: np.ndarray
    hidden: np.ndarray
    people: np.ndarray

    @property
    def ages(self) -> np.ndarray:
        return np.array([int(label.partition("-")[0]) for label in self.labels])

    def schedules(self) -> list[Schedule]:
        migrants = np.where(self.people > 0, self.seen, np.nan)
        rows = zip(self.names, migrants, self.people, strict=True)
        return [Schedule(self.labels, migrants=moves, population=people, name=name) for name, moves, people in rows]

    def deviance(self, rates: np.ndarray) -> float:
        """Return the Poisson deviance of the hidden moves, each schedule's total being given."""
        hidden, expected = self.hidden * (self.people > 0), np.asarray(rates) * self.people
        expected = np.maximum(expected * (hidden.sum(axis=1) / expected.sum(axis=1))[:, None], 1e-9)
        return float(2 * (hidden * np.log(np.maximum(hidden, 1e-9) / expected) - hidden + expected).sum())

    def between(self, first: int, last: int) -> "Thinned":
        kept = (first <= self.ages) & (self.ages <= last)
        labels = [label for label, is_kept in zip(self.labels, kept, strict=True) if is_kept]
        return Thinned(self.names, labels, self.seen[:, kept], self.hidden[:, kept], self.people[:, kept])

    def in_groups(self) -> "Thinned":
        labels = [f"{age}-{age + 4}" for age in self.ages[::5]]
        arrays = (each.reshape(len(each), -1, 5).sum(axis=2) for each in (self.seen, self.hidden, self.people))
        return Thinned(self.names, labels, *arrays)

    def without_years(self) -> "Thinned":
        return replace(self, names=[f"schedule {number}" for number in range(len(self.names))])


def thinned(name: str, share: float, seed: int = 0, together: int = 1) -> Thinned:
    """Show this share of a set's moves. With `together`, each move shown counts for that many."""
    found = schedules(name).values()
    groups = sorted({group for each in found for group in each.ages})
    moves, people = np.zeros((2, len(found), len(groups)))
    for row, each in enumerate(found):
        columns = [groups.index(group) for group in each.ages]
        moves[row, columns], people[row, columns] = np.nan_to_num([each.migrants, each.population])
    seen = np.random.default_rng(seed).binomial(moves.round().astype(int), share / together)
    return Thinned(
        [each.name for each in found], [group.label for group in groups], seen * together * 1.0, moves - seen, people
    )
