"""Principal components of the indicators, rotated by varimax."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.correlations import VARIABLES, correlate
from mmsdesk.analysis.samples import within_groups
from mmsdesk.model.arrays import Floats, ratio
from mmsdesk.model.messages import Message
from mmsdesk.model.table import Table, Value, key_columns

SHARE_ROW = "share_of_variance"
_FEWEST = len(VARIABLES) + 1  # With fewer schedules the correlation matrix is singular.
_MOST_SWEEPS = 200
_STRONG = 0.7  # As a share of the factor's largest loading.


class Factors(NamedTuple):
    loadings: Floats  # Variables × factors.
    eigenvalues: Floats  # Of all the components, largest first.


def extract(correlations: Floats) -> Factors:
    """The components with an eigenvalue above 1, rotated, and the largest first."""
    eigenvalues, vectors = np.linalg.eigh(correlations)
    eigenvalues, vectors = eigenvalues[::-1], vectors[:, ::-1]
    kept = max(1, int((eigenvalues > 1).sum()))
    loadings = _varimax(vectors[:, :kept] * np.sqrt(eigenvalues[:kept]))
    loadings = loadings[:, np.argsort(-(loadings**2).sum(axis=0))]
    # A factor's sign is arbitrary. Its first strong loading is made positive, so that groups can be compared.
    leading = (np.abs(loadings) >= _STRONG * np.abs(loadings).max(axis=0)).argmax(axis=0)
    return Factors(loadings * np.sign(loadings[leading, np.arange(kept)]), eigenvalues)


def _varimax(loadings: Floats) -> Floats:
    """Kaiser's (1958) method: with rows of unit length, turn each pair of factors by its best angle until none move."""
    lengths = np.linalg.norm(loadings, axis=1, keepdims=True)
    unit = np.nan_to_num(ratio(loadings, lengths))
    for _ in range(_MOST_SWEEPS):
        largest = 0.0
        for one, other in combinations(range(unit.shape[1]), 2):
            points = unit[:, one] + 1j * unit[:, other]
            angle = float(np.angle((points**4).mean() - (points**2).mean() ** 2)) / 4
            points = points * np.exp(-1j * angle)
            unit[:, one], unit[:, other] = points.real, points.imag
            largest = max(largest, abs(angle))
        if largest < 1e-10:
            break
    return unit * lengths


def table(material: Material, request: Request) -> Analysis:
    results, notes = within_groups(material, request, VARIABLES, lambda sample: extract(correlate(sample, _FEWEST)))
    most = max(factors.loadings.shape[1] for factors in results.values())
    rows: list[Sequence[Value]] = []
    components: list[Sequence[Value]] = []
    for group, (loadings, eigenvalues) in results.items():
        blanks = [None] * (most - loadings.shape[1])
        for name, row in zip(VARIABLES, loadings, strict=True):
            rows.append((*group, name, *row.tolist(), *blanks, float(1 - row @ row)))
        rows.append((*group, SHARE_ROW, *(loadings**2).mean(axis=0).tolist(), *blanks, None))
        components += [(*group, n, value, value / len(VARIABLES)) for n, value in enumerate(eigenvalues.tolist(), 1)]
    columns = "indicator", *(f"factor_{n + 1}" for n in range(most)), "unique_variance"
    unrotated = "component", "eigenvalue", SHARE_ROW
    keys = key_columns(request.by, columns + unrotated)
    notes.append(Message.note("analysis.factors_method"))
    return Analysis(Table(keys + columns, rows), tuple(notes), {"Eigenvalues": Table(keys + unrotated, components)})
