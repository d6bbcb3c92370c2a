"""k-means on the age at peak, the intensity at peak and the overall intensity."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmsdesk.analysis.common import Analysis, Material, Request
from mmsdesk.analysis.indicators import Profile
from mmsdesk.analysis.samples import is_constant, varying, within_groups
from mmsdesk.model.arrays import Floats
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.table import Table, Value, key_columns

CENTRES = "Cluster centres"
_PEAK = "age_at_peak", "intensity_at_peak"
_STARTS, _STEPS, _SEED = 40, 40, 2014


class _Clustering(NamedTuple):
    sample: Sequence[Profile]
    values: Floats
    labels: NDArray[np.int_]
    uses_overall: bool


def k_means(values: Floats, count: int) -> NDArray[np.int_]:
    """Each row's cluster, on columns scaled to unit variance. Clusters count from 1, up the first column."""
    from scipy.cluster.vq import ClusterError, kmeans2  # Slow to import, and seldom needed.

    if (distinct := len(np.unique(values, axis=0))) < count:
        raise InputError.of("analysis.too_few_for_clusters", clusters=count, distinct=distinct)
    order = np.lexsort(values.T)  # The seeded starts then do not depend on the order of the rows.
    points = values[order]
    points = (points - points.mean(axis=0)) / points.std(axis=0)
    random, trials = np.random.default_rng(_SEED), []
    for _ in range(_STARTS):
        with suppress(ClusterError):  # This start left a cluster empty.
            trials.append(kmeans2(points, count, _STEPS, minit="++", missing="raise", seed=random))
    if not trials:
        raise InputError.of("analysis.no_clusters", clusters=count)
    centres, labels = min(trials, key=lambda trial: ((points - trial[0][trial[1]]) ** 2).sum())
    numbers = np.argsort(np.lexsort(centres.round(9).T[::-1])) + 1
    return numbers[labels][np.argsort(order)]


def _cluster(sample: Sequence[Profile], count: int) -> _Clustering:
    peaks = varying(sample, _PEAK, count)
    overall = np.array([each.overall_intensity for each in sample])
    values = np.column_stack([peaks, overall])
    uses_overall = bool(np.isfinite(overall).all()) and not is_constant(overall)
    return _Clustering(sample, values, k_means(values if uses_overall else peaks, count), uses_overall)


def table(material: Material, request: Request) -> Analysis:
    results, notes = within_groups(material, request, _PEAK, lambda sample: _cluster(sample, request.clusters))
    rows: list[Sequence[Value]] = []
    centres: list[Sequence[Value]] = []
    for group, (sample, values, labels, _) in results.items():
        for profile, label, row in zip(sample, labels.tolist(), values.tolist(), strict=True):
            rows.append((profile.schedule.name, *group, label, *row))
        for label in np.unique(labels).tolist():
            members = values[labels == label]
            centres.append((*group, label, len(members), *members.mean(axis=0).tolist()))
    if without := [", ".join(group) for group, result in results.items() if not result.uses_overall]:
        id = "analysis.only_peak_in_groups" if request.by else "analysis.only_peak"
        notes.append(Message.note(id, groups=without))
    variables = *_PEAK, "overall_intensity"
    keys = key_columns(request.by, ("schedule", "cluster", "schedules", *variables))
    details = {CENTRES: Table((*keys, "cluster", "schedules", *variables), centres)}
    return Analysis(Table(("schedule", *keys, "cluster", *variables), rows), tuple(notes), details)
