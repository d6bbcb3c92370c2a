"""Opening a workbook that was edited in a spreadsheet program."""

import datetime
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from openpyxl.chart import LineChart, Reference
from openpyxl.comments import Comment

from mmsdesk.fitting.settings import Constraint
from mmsdesk.model.ages import AgeGroup
from mmsdesk.model.messages import Message
from mmsdesk.study.workbook import additions, is_study, open_workbook
from tests.study.workbooks import assert_same, fitted_study, save
from tests.support import refusal

# On Data, rows 2 to 91 are Skåne, 92 to 108 are 5-9, and A, B and C have 90 each.
NAMES = ["Skåne", "5-9", "A", "B", "C", "=1+1"]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return save(fitted_study(), tmp_path_factory.mktemp("original") / "study.xlsx")


@pytest.fixture
def book(original):
    return openpyxl.load_workbook(original)


@pytest.fixture
def reopen(book, tmp_path):
    def reopen():
        book.save(tmp_path / "edited.xlsx")
        study, problems = open_workbook(tmp_path / "edited.xlsx")
        entries = {entry.schedule.name: entry for entry in study.state.entries}
        return study, entries, problems, additions(tmp_path / "edited.xlsx")

    return reopen


def pending(study):
    return [entry.schedule.name for entry in study.pending()]


def at(id, *places, **more):
    return Message(id, places=list(places), count=len(places), **more)


def put(sheet, row, **values):
    headings = [cell.value for cell in sheet[1]]
    for heading, value in values.items():
        sheet.cell(row, headings.index(heading) + 1).value = value


def test_sorting_moving_and_exploring_change_nothing(book, reopen):
    for sheet in (book["Data"], book["Settings"], book["Results"]):
        header, *rows = sheet.values
        for number, row in enumerate([header, *reversed(rows)], start=1):
            for column, value in enumerate(reversed(row), start=1):
                sheet.cell(number, column).value = value
                sheet.cell(number, column).data_type = "s" if isinstance(value, str) else "n"
    for place in ("B3", *(f"C{row}" for row in range(8, 26))):
        book["Explore"][place] = 0.5
    study, entries, problems, added = reopen()
    assert_same(study, fitted_study())
    assert problems == added == ()
    assert entries["=1+1"].schedule.places.name("age", 0) == "Data!G3"


def test_changed_values_leave_only_their_schedule_and_its_pool_to_fit(book, reopen):
    put(book["Data"], 92, rate=0.5, weight=2, use="No")
    put(book["Data"], 109, migrants=7)
    study, entries, problems, added = reopen()
    assert (pending(study), problems, added) == (["5-9", "A", "B", "C"], (), ())
    grouped, before = entries["5-9"], fitted_study().state.entries[1]
    assert grouped.schedule.rate.tolist() == [0.5, *before.schedule.rate[1:]]
    assert (grouped.settings.weights, grouped.settings.excluded) == ({AgeGroup(0, 4): 2}, {AgeGroup(0, 4)})
    assert entries["A"].schedule.observed[0] == 7 / 30_000


def test_schedules_are_added_removed_and_renamed(book, reopen):
    data = book["Data"]
    for row in range(2, 92):
        put(data, row, schedule="Scania")
    data.delete_rows(199, 90)
    for age in (10, 0, 5, 15, 20):
        data.append([2024, age, 3, 100])
    study, entries, problems, added = reopen()
    assert list(entries) == ["Scania", "5-9", "A", "C", "=1+1", "2024"]
    assert (pending(study), problems, added) == (["Scania", "A", "C", "2024"], (), ())
    assert entries["Scania"].settings == fitted_study().state.entries[0].settings
    assert [age.label for age in entries["2024"].schedule.ages] == ["0-4", "5-9", "10-14", "15-19", "20-24"]


def test_settings_are_changed_and_a_bad_one_is_reported(book, reopen):
    put(book["Settings"], 2, family="Peak", first_age=5, last_age=2.5, spline=True, fixed="c=0,003", bounds="mu2=..25")
    put(book["Settings"], 3, family="hump", pool_within="colour")
    study, entries, problems, added = reopen()
    constraints = {"c": Constraint(0.003, True), "alpha2": Constraint(1 / 9), "mu2": Constraint(upper=25)}
    before = fitted_study().state.entries[0].settings
    assert entries["Skåne"].settings == replace(
        before, family="peak", first_age=5, spline=True, constraints=constraints
    )
    assert [problem.arguments["place"] for problem in problems] == ["Settings!E2", "Settings!B3", "Settings!P3"]
    assert pending(study) == ["Skåne"]
    assert added == (at("additions.unused_cells", "Settings!E2", "Settings!B3", "Settings!P3"),)


def test_bad_cells_are_reported_and_the_rest_opens(book, reopen):
    data = book["Data"]
    put(data, 2, migrants="many", weight=-1, use="perhaps")
    put(data, 3, age="young")
    put(data, 4, population="#DIV/0!")
    put(data, 5, sex="both")
    put(data, 93, age=datetime.datetime(2024, 5, 9))
    put(data, 110, rate=0.9)
    study, entries, problems, added = reopen()
    places = {problem.arguments["place"].removeprefix("Data!") for problem in problems}
    assert places == {"C2", "F2", "G2", "B3", "D4", "H5", "B93", "E110"}
    assert entries["Skåne"].schedule.unreadable == {("migrants", 0): "many", ("population", 1): "#DIV/0!"}
    assert (pending(study), added[0]) == (["Skåne"], at("additions.unusable_rows", "Data!B3"))
    assert (added[1].id, added[1].arguments["count"]) == ("additions.unused_cells", 4)


def test_without_the_hidden_sheet_everything_is_refitted(book, reopen, tmp_path):
    del book["_mmsdesk"]
    study, entries, problems, added = reopen()
    assert is_study(tmp_path / "edited.xlsx") and added
    assert pending(study) == NAMES and problems[0].id == "workbook.inputs_lost"
    assert [entry.settings.pool for entry in entries.values()] == [None, None, *[("sex",)] * 3, None]
    before = fitted_study().state.entries[0]
    assert entries["Skåne"].settings.constraints == before.settings.constraints
    assert entries["Skåne"].schedule.migrants.tolist() == before.schedule.migrants.tolist()


def test_a_damaged_record_costs_its_own_fit_and_the_pooled_ones(book, reopen):
    cell = book["_mmsdesk"]["C4"]
    cell.value = cell.value.replace("0", "1", 1)
    study, entries, problems, _ = reopen()
    assert list(entries) == NAMES and pending(study) == ["Skåne", "A", "B", "C"] and len(problems) == 1


def test_without_the_data_sheet_the_saved_study_opens(book, reopen):
    book["Data"].title = "Mine"
    study, _, problems, added = reopen()
    assert_same(study, fitted_study())
    assert problems[0].arguments["fault"] == Message("workbook.sheet_missing", sheet="Data")
    assert added == ()


def test_a_newer_format_is_refused(book, reopen, tmp_path):
    book["_mmsdesk"]["B1"] = 3
    with refusal("workbook.newer_format"):
        reopen()
    assert additions(tmp_path / "edited.xlsx") == (Message("additions.newer"),)


def test_only_additions_that_cannot_be_kept_are_named(book, reopen):
    book.create_sheet("Notes")
    book["Data"]["J1"], book["Data"]["L7"], book["Data"]["C2"] = "remark", "check", "=1+2"
    book["Settings"]["A2"].comment = Comment("Why?", "A colleague")
    book["Curves"]["C9"].value *= 1.000001
    book["Guide"]["D2"] = "Seen"
    book["Explore"]["BA1"] = "=1+1"
    chart = LineChart()
    chart.add_data(Reference(book["Rates"], 2, 1, 2, 9))
    book["Rates"].add_chart(chart)
    assert set(reopen()[-1]) == {
        Message("additions.column", heading="remark", sheet="Data"),
        at("additions.cells", "Data!L7"),
        at("additions.formulas", "Data!C2"),
        at("additions.changed_columns", "C", sheet="Curves"),
        at("additions.cells", "Guide!D2"),
        at("additions.formulas", "Explore!BA1"),
    }


@pytest.mark.parametrize(("element", "id"), [("sp", "additions.shape"), ("pic", "additions.image")])
def test_drawn_objects_are_additions(original, tmp_path, element, id):
    end = b"</xdr:wsDr>"
    drawn = f"<xdr:oneCellAnchor><xdr:{element}/></xdr:oneCellAnchor>".encode()
    with zipfile.ZipFile(original) as old, zipfile.ZipFile(tmp_path / "drawn.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(end, drawn + end))
    assert additions(tmp_path / "drawn.xlsx") == (Message(id, sheet="Explore"),)
