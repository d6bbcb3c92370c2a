from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtWidgets import QFileDialog

from mmsdesk.files.layouts.layout import ColumnRole, RowRole
from mmsdesk.files.options import NO_OPTIONS
from mmsdesk.files.progress import unwatched
from mmsdesk.files.views.schedules import SCHEDULES
from mmsdesk.gui.importing.dialog import ImportDialog
from mmsdesk.gui.learn.households import HouseholdsTab
from mmsdesk.study.edits import change_settings
from mmsdesk.study.opening import Import, new_study, open_file, reloaded, take_again
from mmsdesk.study.saving import save_study
from mmsdesk.study.sections.estimate.inputs import EstimateInputs
from mmsdesk.study.sections.learn.inputs import LearnInputs
from mmsdesk.study.sections.project.inputs import ProjectInputs
from tests.gui.driving import AGES, counts_workbook, settle, standard_rates, type_into
from tests.projection.systems import as_csv, soviet_counts

INPUTS = Path(__file__).parents[1] / "files" / "inputs"
MOVERS = (10_000 * standard_rates(AGES + 0.5)).round().astype(int)


def write(path, *lines):
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def awkward(path, factor=1):
    """A title, a net column, and a total that disagrees with its parts."""
    rows = (f"{age} years,{factor * n},{2 * n},{(-1) ** age * age}" for age, n in zip(AGES, MOVERS, strict=True))
    return write(path, "Moves by age", "", "Age,North,South,Net", *rows, "Total,5,5,5")


def dialog_for(window, qtbot, path):
    window.documents.open(path)
    settle(qtbot, window)
    return window.findChild(ImportDialog)


def names(dialog):
    return [schedule.name for schedule in dialog.parts.rows_model.rows]


def give_role(dialog, is_column, position, label):
    next(a for a in dialog.sheet.role_menu(is_column, position).actions() if a.text() == label).trigger()


def test_rare_options_are_offered_only_where_they_could_apply(window, qtbot):
    found = Import.of_file(SCHEDULES, INPUTS / "rows-left-out-when-zero.csv", NO_OPTIONS, unwatched)
    dialog = ImportDialog(window, window.worker, found)
    fields = dialog.choices.fields
    assert not fields["absent"].isHidden() and fields["population_unit"].isHidden()
    fields["absent"].choose("missing")
    settle(qtbot, window)
    fields["net"].choose("Moves")
    settle(qtbot, window)
    assert dialog.found.options.absent == "missing" and all(each.is_net for each in dialog.found.content)


def test_tables_that_stand_side_by_side_are_all_coloured(window, qtbot):
    found = Import.of_file(SCHEDULES, INPUTS / "side-by-side-years.xlsx", NO_OPTIONS, unwatched)
    raw = ImportDialog(window, window.worker, found).sheet.raw
    assert [raw.cell_role(10, column) for column in range(raw.columnCount())].count(ColumnRole.AGE) == 3


def test_a_clean_file_opens_without_the_dialog(window, qtbot, tmp_path):
    assert dialog_for(window, qtbot, counts_workbook(tmp_path / "clean.xlsx")) is None
    assert len(window.session.study.fits()) == 4


def test_the_dialog_shows_roles_schedules_and_what_was_set_aside(window, qtbot, tmp_path):
    dialog = dialog_for(window, qtbot, awkward(tmp_path / "moves.csv"))
    raw = dialog.sheet.raw
    assert [raw.row_role(row) for row in (0, 2, 3)] == [RowRole.IGNORED, RowRole.HEADER, RowRole.DATA]
    assert raw.column_role(0) is ColumnRole.AGE
    assert names(dialog) == ["North", "South"]
    assert "Net" in dialog.notes.toPlainText() and "total" in dialog.notes.toPlainText().lower()
    assert not window.session.state.entries
    dialog.reject()


def test_choices_are_kept_and_reload_takes_next_years_file(window, qtbot, tmp_path):
    path = awkward(tmp_path / "moves.csv")
    dialog = dialog_for(window, qtbot, path)
    give_role(dialog, True, 2, "Population")
    give_role(dialog, False, 3, "Set aside")
    settle(qtbot, window)
    dialog.import_button.click()
    window.fit_page.panel.options.family.presets.choose("slope")
    schedule = window.session.current.schedule
    assert (schedule.ages[0].label, schedule.observed[0]) == ("1", 0.5)

    awkward(path, factor=2)
    window.menus.actions["reload"].trigger()
    settle(qtbot, window)
    fit = window.session.current_fit
    assert (fit.schedule.ages[0].label, fit.schedule.observed[0], fit.family) == ("1", 1, "slope")
    window.menus.actions["undo"].trigger()
    assert window.session.current.schedule is schedule


def test_ages_can_be_typed_for_a_file_that_has_none(window, qtbot, tmp_path):
    rows = (f'"{name}";' + ";".join(map(str, MOVERS[20:30] * size)) for name, size in (("A", 1), ("B", 3), ("C", 2)))
    dialog = dialog_for(window, qtbot, write(tmp_path / "bare.csv", *rows))
    assert not dialog.import_button.isEnabled() and "ages" in dialog.notes.toPlainText()
    type_into(qtbot, dialog.choices.ages, "20..29")
    settle(qtbot, window)
    dialog.import_button.click()
    schedule = window.session.state.entries[1].schedule
    assert (schedule.name, schedule.ages[3].label, schedule.migrants[3]) == ("B", "23", 3 * MOVERS[23])


def test_keys_are_summed_and_names_paired_with_a_population_file(window, qtbot, tmp_path, monkeypatch):
    flows = (f"{r},{to},{age},{MOVERS[age]}" for r in ("North", "Capital") for to in "XY" for age in AGES)
    people = (f"{r},{age},{size}" for r, size in (("North", 1000), ("Hovedstaden", 4000)) for age in AGES)
    population = write(tmp_path / "people.csv", "region,age,population", *people)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(population), ""))
    window.documents.open(write(tmp_path / "flows.csv", "region,destination,age,migrants", *flows))
    settle(qtbot, window)
    window.menus.actions["review"].trigger()
    settle(qtbot, window)
    dialog = window.findChild(ImportDialog)
    dialog.choices.keys.choices["destination"].choose("sum")
    dialog.choices.file_button.click()
    settle(qtbot, window)
    dialog.choices.pairs.choices["Capital"].choose("Hovedstaden")
    settle(qtbot, window)
    dialog.import_button.click()
    rates = {entry.schedule.name: entry.schedule.observed[20] for entry in window.session.state.entries}
    assert rates == pytest.approx({"North": 2 * MOVERS[20] / 1000, "Capital": 2 * MOVERS[20] / 4000})


def shown_dialog(window):
    return next((each for each in window.findChildren(ImportDialog) if each.isVisible()), None)


def offer_files(monkeypatch, *paths):
    names = iter(paths)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(next(names)), ""))


def test_a_table_of_regions_takes_its_population_from_another_file(window, qtbot, tmp_path, monkeypatch):
    rows = soviet_counts()
    events, people = tmp_path / "events.csv", tmp_path / "people.csv"
    events.write_text(as_csv([*row[:2], *row[3:]] for row in rows), encoding="utf-8")
    people.write_text(as_csv(row[:3] for row in rows), encoding="utf-8")
    offer_files(monkeypatch, events, people)
    window.show_page("project")
    window.page("project").sources.table.choose_file()
    settle(qtbot, window)
    dialog = shown_dialog(window)
    assert names(dialog) == ["urban", "rural"] and not dialog.choices.fields["migrants"].isVisible()
    dialog.choices.file_button.click()
    settle(qtbot, window)
    dialog.import_button.click()
    assert ProjectInputs.of(window.session.state).table.rows[0][2] == 9_876_000
    assert people in window.session.state.input_files

    people.write_text(people.read_text(encoding="utf-8").replace("9876000", "9000000"), encoding="utf-8")
    window.menus.actions["reload"].trigger()
    settle(qtbot, window)
    assert ProjectInputs.of(window.session.state).table.rows[0][2] == 9_000_000


def test_the_choices_for_a_table_of_regions_can_be_changed(window, qtbot, tmp_path):
    path = tmp_path / "regions.csv"
    path.write_text(as_csv(soviet_counts()), encoding="utf-8")
    assert dialog_for(window, qtbot, path) is None
    window.page("project").sources.review_buttons[0].click()
    settle(qtbot, window)
    shown_dialog(window).choices.fields["rate_per"].choose(1000)
    settle(qtbot, window)
    shown_dialog(window).import_button.click()
    assert ProjectInputs.of(window.session.state).table.columns[1].per == 1000

    window.menus.actions["review"].trigger()
    settle(qtbot, window)
    shown_dialog(window).choices.kind.choose(SCHEDULES)
    settle(qtbot, window)
    shown_dialog(window).import_button.click()
    window.menus.actions["reload"].trigger()
    settle(qtbot, window)
    assert "rural to_urban" in [each.schedule.name for each in window.session.state.entries if not each.added]


def test_an_estimates_population_is_reviewed_on_request(window, qtbot, tmp_path, monkeypatch):
    rows = (f"{sex},{age},{n}" for sex, n in (("f", 30), ("m", 20)) for age in ("0-19", "20-59", "60+"))
    offer_files(monkeypatch, write(tmp_path / "people.csv", "sex,age,population", *rows))
    window.show_page("estimate")
    buttons = window.page("estimate").questions.tables["population"]
    buttons.open.click()
    settle(qtbot, window)
    assert shown_dialog(window) is None and len(EstimateInputs.of(window.session.state).population.areas) == 2
    buttons.review.click()
    assert not shown_dialog(window).choices.population.isVisible()
    shown_dialog(window).choices.keys.choices["sex"].choose("sum")
    settle(qtbot, window)
    shown_dialog(window).import_button.click()
    (values,) = EstimateInputs.of(window.session.state).population.areas.values()
    assert values.tolist() == [50, 50, 50]
    assert tmp_path / "people.csv" in window.session.state.input_files


def test_a_life_table_is_chosen_in_the_dialog(window, qtbot, tmp_path, monkeypatch):
    path = write(tmp_path / "life.csv", "age,women,men", "0,100,100", "1-69,97,95", "70+,60,50")
    offer_files(monkeypatch, path)
    tab = HouseholdsTab(window.session)
    tab.setParent(window)
    tab.life_table.open.click()
    settle(qtbot, window)
    assert not shown_dialog(window).import_button.isEnabled()
    shown_dialog(window).choices.keys.choices["sex"].choose(("men",))
    settle(qtbot, window)
    shown_dialog(window).import_button.click()
    assert LearnInputs.of(window.session.state).households.life_table == ((0, 100), (1, 95), (70, 50))
    assert path in window.session.state.input_files


def timings(state):
    return [(entry.settings.interval, entry.settings.age_at_end) for entry in state.entries]


def test_the_interval_becomes_a_setting_that_outlives_reloading_and_saving(window, qtbot, tmp_path):
    path, session = counts_workbook(tmp_path / "census.xlsx"), window.session

    def review():
        window.documents.reload(review=True)
        settle(qtbot, window)
        return next(each for each in window.findChildren(ImportDialog) if each.isVisible())

    dialog_for(window, qtbot, path)
    dialog = review()
    assert (dialog.choices.fields["interval"].value, dialog.choices.age_at_end.isChecked()) == (1, False)
    dialog.choices.fields["interval"].choose(5)
    dialog.choices.age_at_end.click()
    settle(qtbot, window)
    dialog.import_button.click()
    settle(qtbot, window)
    assert timings(session.state) == [(5, True)] * 4
    assert timings(new_study(take_again(session.state, path)).state) == [(5, True)] * 4

    # What the user sets afterwards is what the dialog shows, and Reload leaves it alone.
    ids = list(session.state.by_id)[1:]
    session.edit("", lambda state: change_settings(state, ids, lambda own: replace(own, interval=2)))
    window.menus.actions["reload"].trigger()
    settle(qtbot, window)
    assert timings(session.state) == [(5, True)] + [(2, True)] * 3
    dialog = review()
    assert (dialog.choices.fields["interval"].value, dialog.choices.age_at_end.isChecked()) == (2, True)
    dialog.reject()

    save_study(tmp_path / "study.xlsx", session.state, {})
    saved = open_file(tmp_path / "study.xlsx").study.state
    assert timings(reloaded(saved, new_study(take_again(saved, path)).state)) == timings(session.state)
