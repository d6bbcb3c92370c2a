import json

import numpy as np
import pytest

from mmsdesk.estimation.practice import draw_sample
from mmsdesk.model import published
from mmsdesk.study.plain import to_plain
from mmsdesk.study.sections.learn.inputs import Anatomy, LearnInputs, ShapedCurve
from tests.gui.driving import layer, settle, standard_rates, type_into


@pytest.fixture
def anatomy(window):
    window.show_page("learn")
    return window.page("learn").anatomy


@pytest.fixture
def practice(window, anatomy):
    page = window.page("learn")
    page.tabs.setCurrentWidget(page.practice)
    return page.practice


def test_anatomy_draws_the_standard_with_its_landmarks_on_the_curve(anatomy, qtbot):
    curve, jump, parents = (layer(anatomy.view, name) for name in ("Curve", "Jump", "Parental shift"))
    assert curve.y == pytest.approx(standard_rates(curve.x))
    assert jump.y[1] == pytest.approx(curve.y.max(), rel=1e-3)
    assert parents.y == pytest.approx(standard_rates(parents.x), rel=0.01)
    assert "0.02 exp(−0.1 x)" in anatomy.formula.text().replace("&nbsp;", " ")
    qtbot.wait(20)
    assert anatomy.view.plots[0].vb.viewRange()[0] == pytest.approx([0, 95], abs=0.5)


def test_the_slope_is_table_13(anatomy):
    slope = layer(anatomy.view, "True slope")
    for row in map(published.numbers, published.rows("rr81_table13")):
        if row["age"] >= 16:
            assert np.interp(row["age"], slope.x, slope.y) == pytest.approx(row["g_minus_alpha2"], abs=0.005)


def test_a_drag_redraws_at_once_and_is_one_edit(anatomy, window):
    slider = anatomy.parameters.rows["mu2"].slider
    slider.setSliderDown(True)
    slider.setValue(700)
    slider.setValue(800)
    assert float(anatomy.measures["x_high"].text()) > 28
    assert not window.session.state.sections
    slider.setSliderDown(False)
    saved = to_plain(LearnInputs.of(window.session.state).anatomy)
    assert json.loads(json.dumps(saved))["curve"]["parameters"]["mu2"] == slider.number
    window.session.undo()
    assert anatomy.measures["x_high"].text() == "23.3"


def test_freeze_and_sweep(anatomy, qtbot):
    anatomy.freeze_button.click()
    type_into(qtbot, anatomy.parameters.rows["c"].value, "0.005")
    assert layer(anatomy.view, "Curve").y - layer(anatomy.view, "Frozen 1").y == pytest.approx(0.002)
    anatomy.sweep.choose("lambda2")
    fan = [each for each in anatomy.view.figure.legend() if each.label.startswith("λ₂ =")]
    assert [np.interp(20, each.x, each.y) for each in fan] == pytest.approx([standard_rates(20) + 0.002] * 5)
    assert len({each.y.max() for each in fan}) == 5
    anatomy.family.presets.choose("elderly+constant")
    assert anatomy.sweep.value == ""
    assert anatomy.curve.parameters["c"] == 0.005


def test_every_family_sweeps_every_parameter(anatomy):
    for family in ("full+student", "reduced+bell+elderly+student"):
        anatomy.family.presets.choose(family)
        anatomy.by_peak.click()
        for name in list(anatomy.parameters.rows):
            anatomy.sweep.choose(name)
            assert all(np.isfinite(each.y).all() for each in anatomy.view.figure.legend())
        assert not set("{}\\^") & set(anatomy.formula.text())


@pytest.mark.parametrize(("name", "text", "reason"), [("alpha2", "0", "alpha2 must be"), ("c", "1e9", "moves a year")])
def test_an_impossible_value_is_refused(anatomy, window, qtbot, name, text, reason):
    box = anatomy.parameters.rows[name].value
    before = box.text()
    with qtbot.waitSignal(window.session.refused) as refusal:
        type_into(qtbot, box, text)
    assert reason in refusal.args[0]
    assert box.text() == before
    assert not window.session.state.sections


def test_damaged_inputs_are_reported(anatomy, window, qtbot):
    impossible = LearnInputs(Anatomy(ShapedCurve("constant", {"c": 1e9})))
    with qtbot.waitSignal(window.session.refused):
        window.session.edit("Damage", lambda state: state.with_inputs(impossible))
    assert anatomy.curve.family.name == "reduced"


def test_practice_hides_the_answer_until_asked(practice, window, qtbot):
    observed = practice.sample.schedule.observed
    e = 100 * np.abs(standard_rates(np.arange(90) + 0.5) - observed).sum() / observed.sum()
    assert practice.score.text() == f"Your E: {e:.1f}%"
    assert layer(practice.view, "Truth") is None
    practice.reveal_button.click()
    settle(qtbot, window)
    assert layer(practice.view, "Truth")
    assert layer(practice.view, "Best fit")
    type_into(qtbot, practice.number, "3")
    assert layer(practice.view, "Truth") is None
    assert "Japan" not in practice.note.full_text
    assert not practice.answers.isVisible()
    window.session.undo()
    settle(qtbot, window)
    assert practice.best.schedule == draw_sample(1, 500_000).schedule


def test_practice_refuses_a_tiny_population(practice, window, qtbot):
    with qtbot.waitSignal(window.session.refused) as refusal:
        type_into(qtbot, practice.people, "5")
    assert "The population must be" in refusal.args[0]
    assert practice.people.text() == "500,000"


def test_a_number_always_gives_the_same_sample():
    single, grouped = (draw_sample(1, 500_000, years).schedule for years in (1, 5))
    assert single.migrants.sum() == 5996
    assert single.population.sum() == 500_000
    assert grouped.migrants.tolist() == single.migrants.reshape(-1, 5).sum(axis=1).tolist()


def test_samples_scatter_as_poisson_counts_around_the_truth():
    scores = []
    for number in range(1, 201):
        sample = draw_sample(number, 1_000_000)
        expected = sample.schedule.population * sample.truth.by_age(np.arange(90))
        scores.append((sample.schedule.migrants - expected) / np.sqrt(expected))
    assert np.mean(scores) == pytest.approx(0, abs=0.03)
    assert np.var(scores) == pytest.approx(1, abs=0.05)


def test_a_wild_best_fit_comes_with_its_warnings(practice, window, qtbot):
    type_into(qtbot, practice.number, "3")
    type_into(qtbot, practice.people, "50000")
    practice.grouping.choose(10)
    practice.reveal_button.click()
    settle(qtbot, window)
    assert str(practice.best.warnings[0]) in practice.warnings.toPlainText()


def test_inputs_come_back_from_a_study_with_no_schedules(anatomy, practice, window, qtbot, tmp_path, save_as):
    anatomy.freeze_button.click()
    type_into(qtbot, practice.number, "42")
    path = save_as(tmp_path / "lab.xlsx")
    window.menus.actions["save"].trigger()
    settle(qtbot, window)
    window.documents.close()
    assert practice.number.text() == "1"
    window.documents.open(path)
    settle(qtbot, window)
    assert practice.number.text() == "42"
    assert layer(anatomy.view, "Frozen 1")


def test_help_opens_the_lab_beside_the_page(window):
    window.menus.actions["lab"].trigger()
    page = window.page("learn")
    assert page.lab.isVisible() and page.anatomy.isVisible() and "Read a schedule" in page.lab.toPlainText()
    page.anatomy.reset_button.click()
    assert not window.saver.modified
