"""Simulated studies for the workbook tests, and a comparison of everything in two studies."""

from dataclasses import fields, replace
from functools import cache

import numpy as np

from mmsdesk import Schedule
from mmsdesk.files.options import ImportOptions, RoleChoice
from mmsdesk.fitting.runner import fit_all
from mmsdesk.fitting.settings import Constraint, Settings
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.messages import Message
from mmsdesk.study.sections.learn.inputs import LearnInputs, Practice
from mmsdesk.study.state import Entry, Source, State
from mmsdesk.study.study import Study
from mmsdesk.study.workbook import save_workbook
from tests.support import five_year_rates, noisy_counts

REDUCED = Settings("reduced")


@cache
def fitted_study():
    careful = replace(
        REDUCED,
        constraints={"mu2": Constraint(20.0, fixed=True), "alpha2": Constraint(1 / 9, lower=0.05)},
        excluded=frozenset({AgeGroup(18, 18)}),
        weights={AgeGroup(19, 19): 1 / 3},
    )
    pooled = replace(REDUCED, pool=("sex",))
    entries = (
        Entry(noisy_counts(name="Skåne", keys={"sex": "men"}), careful),
        Entry(five_year_rates(name="5-9"), added=True),
        *(Entry(noisy_counts(name=name, seed=ord(name[0]), keys={"sex": "women"}), pooled) for name in "ABC"),
        Entry(Schedule(["0-4", "5+"], rate=[0.1, np.nan], name="=1+1", unreadable={("rate", 1): "n/a"})),
    )
    options = ImportOptions(where=(("year", "2020"),), rate_per=1000, column_roles=(RoleChoice("", 2, "key"),))
    source = Source("Simulated", "simulated.csv", options, (Message.verbatim("A note."),))
    state = State(entries, source).with_inputs(LearnInputs(practice=Practice(number=7)))
    return Study(state, dict(zip(entries, fit_all([entry.job for entry in entries]), strict=True)))


def save(study, path, **more):
    fits = {entry: fit for entry in study.state.entries if (fit := study.fit(entry))}
    save_workbook(path, study.state, fits, **more)
    return path


def assert_same(found, expected):
    assert found.state.source == expected.state.source
    assert found.state.sections == expected.state.sections
    assert found.state.unclaimed == expected.state.unclaimed
    for one, other in zip(found.state.entries, expected.state.entries, strict=True):
        assert (one.job, one.added, one.id) == (other.job, other.added, other.id)
        fit, wanted = found.fit(one), expected.fit(other)
        assert (fit is None) == (wanted is None)
        for each in fields(fit) if fit else ():
            np.testing.assert_equal(getattr(fit, each.name), getattr(wanted, each.name))
