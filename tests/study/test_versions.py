"""Older workbooks open with every input, and newer ones are refused and left whole."""

import json
import zlib

import openpyxl
import pytest

from mmsdesk.cli.main import main
from mmsdesk.estimation.households import Households
from mmsdesk.study.examples import FOLDER
from mmsdesk.study.plain import to_plain
from mmsdesk.study.saving import save_study
from mmsdesk.study.sections.compare.inputs import CompareInputs
from mmsdesk.study.sections.estimate.inputs import EstimateInputs
from mmsdesk.study.sections.learn.inputs import LearnInputs
from mmsdesk.study.sections.project.inputs import ProjectInputs
from mmsdesk.study.state import ScheduleRef, State
from mmsdesk.study.study import Study
from mmsdesk.study.workbook import open_workbook, save_workbook
from tests.released.surface import STUDY, frozen
from tests.study.workbooks import fitted_study, save
from tests.support import refusal

PAGES = frozen("study_version_1_pages")


@pytest.fixture(scope="module", params=["as released", "saved again"])
def state(request, tmp_path_factory):
    study, problems = open_workbook(STUDY)
    if request.param == "saved again":
        path = tmp_path_factory.mktemp("again") / "study.xlsx"
        save_workbook(path, study.state, {})
        study, problems = open_workbook(path)
    assert not problems and not study.state.unclaimed
    return study.state


def assert_holds(found, stored):
    """Every stored field has its value. Fields that came after version 1 are not compared."""
    for name, value in stored.items():
        if isinstance(value, dict) and value:
            assert_holds(found[name], value)
        else:
            assert found[name] == value, name


def test_version_1_keeps_its_comparisons(state):
    kept = CompareInputs.of(state).kept
    assert list(kept) == list(PAGES["compare"])
    for name, each in kept.items():
        found = {"request": to_plain(each.request_in(state)), "filter": to_plain(each.filter)}
        assert_holds(found, PAGES["compare"][name])


def test_version_1_keeps_its_estimate(state):
    inputs = EstimateInputs.of(state)
    answers = to_plain(inputs.answers)
    for name in ("profile", "population"):
        ages, areas = getattr(inputs, name)
        areas = [[area, values.tolist()] for area, values in areas.items()]
        answers[name] = {"ages": [age.label for age in ages], "areas": areas}
    assert_holds(answers, PAGES["estimate"])
    assert [each.id in state.by_id for each in inputs.schedules] == [True] * 3


def test_version_1_keeps_its_lab(state):
    tabs = ("anatomy", "practice", "households")
    assert_holds(to_plain(LearnInputs.of(state)), {name: PAGES[name] for name in tabs})


def test_version_1_keeps_its_projection(state):
    inputs = ProjectInputs.of(state)
    modelled = [
        [*flow, source and state.by_id[source.id].schedule.name, gmr] for flow, (source, gmr) in inputs.modelled.items()
    ]
    scenario = to_plain(inputs.scenario._asdict())
    assert_holds({**to_plain(inputs), "modelled": modelled, "scenario": scenario}, PAGES["project"])
    assert [path.name for path in state.input_files] == ["moves.csv", "regions.csv"]


def rewritten(source, target, kind, change):
    """Change the first record of a kind, as another version would have written it."""
    book = openpyxl.load_workbook(source)
    row = next(row for row in book["_mmsdesk"].rows if row[0].value == kind)
    record = json.loads("".join(cell.value or "" for cell in row[2:]))
    change(record)
    text = json.dumps(record, separators=(",", ":"))
    for at, cell in enumerate(row[2:]):
        cell.value = text[30_000 * at : 30_000 * (at + 1)] or None
    row[1].value = f"crc{zlib.crc32(text.encode()):08x}"
    book.save(target)
    return target


def setting(place, value):
    def change(record):
        *outer, last = place.split(".")
        for name in outer:
            record = record[name]
        record[last] = value

    return change


@pytest.fixture(scope="module")
def current(tmp_path_factory):
    study = fitted_study()
    first = study.state.entries[0]
    state = State((first,), study.state.source, study.state.sections)
    state = state.with_inputs(EstimateInputs(width=5))
    path = tmp_path_factory.mktemp("current") / "study.xlsx"
    return save(Study(state, {first: study.fit(first)}), path, unattended=True)


@pytest.mark.parametrize(
    ("kind", "place", "value"),
    [
        ("layout", "later", 1),
        ("study", "later", 1),
        ("study", "source.options.later", 1),
        ("study", "source.options.dash", "later"),
        ("study", "sections.later", {"version": 1, "inputs": {}}),
        ("study", "sections.learn.version", 99),
        ("study", "sections.learn.inputs.practice.later", 1),
        ("study", "sections.learn.inputs.anatomy.curve.family", "reduced+later"),
        ("study", "sections.estimate.inputs.recipe.method", "later"),
        ("study", "sections.estimate.inputs.rough", ["name", 1, "later"]),
        ("schedule", "later", 1),
        ("schedule", "values.later", ""),
        ("schedule", "settings.later", 1),
        ("schedule", "settings.family", "later"),
        ("schedule", "settings.constraints.mu2.later", 1),
        ("schedule", "fit.later", 1),
        ("schedule", "fit.curve.family", "reduced+later"),
        ("schedule", "fit.curve.parameters.later", 1),
    ],
)
def test_what_is_unknown_means_a_newer_version(current, tmp_path, kind, place, value):
    path = rewritten(current, tmp_path / "newer.xlsx", kind, setting(place, value))
    before = path.read_bytes()
    with refusal("workbook.newer_contents"):
        open_workbook(path)
    with refusal("additions.newer"):
        save_study(path, State(), {})
    for command in ("fit", "read"):
        assert main([command, str(FOLDER / "soviet_union_1970.csv"), "-o", str(path)]) == 1
    assert path.read_bytes() == before


def test_a_missing_field_takes_its_default(current, tmp_path):
    def older_study(record):
        del record["source"]["options"]["rate_per"]
        del record["sections"]["learn"]["inputs"]["households"]
        del record["sections"]["learn"]["inputs"]["practice"]["people"]

    def older_schedule(record):
        del record["settings"]["seed"], record["fit"]["candidates"], record["added"]

    path = rewritten(current, tmp_path / "older.xlsx", "study", older_study)
    study, problems = open_workbook(rewritten(path, path, "schedule", older_schedule))
    learn = LearnInputs.of(study.state)
    assert (learn.households, learn.practice.people, learn.practice.number) == (Households(), 500_000, 7)
    assert study.state.source.options.rate_per is None
    assert study.fits()[0].candidates == () and not problems


def test_a_name_of_version_1_that_has_no_schedule_is_kept(current, tmp_path):
    change = setting("pages", {"estimate": {"rough": "Gone", "observed": "Skåne"}})
    state = open_workbook(rewritten(current, tmp_path / "old.xlsx", "study", change)).study.state
    expected = [ScheduleRef("Gone"), ScheduleRef("Skåne", state.entries[0].id)]
    assert EstimateInputs.of(state).schedules == expected
