"""A component is one definition, and everything else follows from it. The data are simulated."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx

import mmsdesk
from mmsdesk.fitting.tables import curves_table, results_table
from mmsdesk.locations import RESOURCES
from mmsdesk.model.components import COMPONENTS
from mmsdesk.model.curve import Curve
from mmsdesk.model.handles import handles, moved
from mmsdesk.model.measures import measures
from mmsdesk.study.workbook import additions
from tests.released.surface import run
from tests.support import STANDARD, exact_rates, formula, noisy_counts, tidy_rows, write_tidy

AGES = np.arange(106)
ELDERLY = {**STANDARD, "a4": 0.012, "mu4": 93.0, "width4": 7.5}
WILSON = {**ELDERLY, "a3": 0.004, "mu3": 64, "width3": 4, "a5": 0.06, "mu5": 18.8, "alpha5": 1.1, "lambda5": 1.6}
MIDLIFE = """
    Component(
        "midlife", "Midlife", "#D55E00", forms.Bell(), optional=True, edition=99,
        classic=(
            height("a9", "a₉", "midlife height", "Its height.", 0.004, (0.001, 0.01)),
            age("mu9", "μ₉", "midlife age", "Its age.", 45, (40, 50), (35, 55)),
            rate("width9", "w₉", "midlife width", "Its width.", 4, (2, 8), (1, 12)),
        ),
    ),
"""


@pytest.mark.parametrize("component", COMPONENTS.values(), ids=COMPONENTS)
def test_a_definition_is_complete(component):
    assert [each.role == "height" for each in component.search] == [True] + [False] * (len(component.search) - 1)
    assert component.peak in (None, *component.search[1:2])
    assert COMPONENTS[component.place].replaces is None
    for other in COMPONENTS.values():
        shared = {each.name for each in component.classic} & {each.name for each in other.classic}
        assert other.place == component.place or not shared


@pytest.mark.parametrize(
    ("family", "truth"), [("reduced+elderly-bell", ELDERLY), ("reduced+bell+elderly-bell+student", WILSON)]
)
def test_the_elderly_bell_is_recovered(family, truth):
    found = mmsdesk.fit(exact_rates(truth, ages=AGES), family)
    assert found.family == family
    assert found.parameters == approx(truth, rel=1e-4)


def test_the_elderly_bell_is_not_chosen_automatically():
    found = mmsdesk.fit(exact_rates(ELDERLY, ages=AGES))
    assert not [each for each in found.candidates if "elderly-bell" in each.curve.family.names]


def test_an_elderly_peak_is_not_taken_for_a_retirement_peak():
    shoulder = {**ELDERLY, "mu4": 88, "a3": 1e-5, "mu3": 60, "width3": 8}
    assert np.isnan(measures(Curve.of("reduced+bell+elderly-bell", shoulder))["x_ret"])


def test_a_peak_beyond_the_data_is_dragged_by_its_flank():
    curve = Curve.of("reduced+elderly-bell", ELDERLY)
    handle = next(each for each in handles(curve, 0.5, 89.5) if each.component.name == "elderly-bell")
    assert handle.age == 89.5
    dragged = moved(curve, handle, 87.5, 0.02).parameters
    assert (dragged["mu4"], formula(dragged, 87.5)) == approx((91, 0.02))


def test_later_columns_follow_the_keys():
    found = mmsdesk.fit(noisy_counts({**ELDERLY, "mu4": 86}, keys={"sex": "f"}), "reduced+elderly-bell")
    results, curves = results_table([found]), curves_table([found])
    start = results.columns.index("message")
    intervals = [f"{name}_{end}" for name in ("mu4", "width4") for end in ("lower", "upper", "se")]
    assert results.columns[start : start + 10] == ("message", "sex", "mu4", "width4", *intervals)
    assert results.column("sex") == ["f"]
    assert results.column("mu4_lower")[0] < 86 < results.column("mu4_upper")[0]
    assert curves.columns.index("elderly-bell") == curves.columns.index("constant") + 1
    assert curves.column("elderly-bell")[85] == approx(0.012, rel=0.15)


def test_a_study_with_the_elderly_bell_is_saved_explored_and_reopened(tmp_path):
    data = write_tidy(tmp_path / "moves.csv", tidy_rows(noisy_counts({**ELDERLY, "mu4": 86})))
    study, options = tmp_path / "study.xlsx", ("--family", "reduced+elderly-bell", "--jobs", 1)
    run("fit", data, *options, "-o", study)
    assert run("fit", study)[0] == run("fit", data, *options)[0]
    book = openpyxl.load_workbook(study)
    assert {"mu4", "width4", "elderly-bell"} <= {cell.value for cell in book["Guide"]["A"]}
    assert book["Explore"]["A26"].value.startswith("mu4")
    book["Explore"]["C26"] = 90
    book.save(study)
    assert not additions(study)
    book["Explore"]["C28"] = "A note beside the age offset"
    book.save(study)
    assert len(additions(study)) == 1


def test_one_definition_adds_a_component_to_a_copy_of_the_program(tmp_path):
    package = shutil.copytree(Path(mmsdesk.__file__).parent, tmp_path / "mmsdesk")
    shutil.copytree(RESOURCES, tmp_path / "resources", dirs_exist_ok=True)
    table = package / "model" / "components.py"
    source = table.read_text(encoding="utf-8")
    table.write_text(source.replace("_ALL = (", "_ALL = (" + MIDLIFE), encoding="utf-8")
    rates = formula(STANDARD, AGES + 0.5) + 0.005 * np.exp(-(((AGES + 0.5 - 47) / 3) ** 2))
    (tmp_path / "rates.csv").write_text("age,rate\n" + "".join(f"{a},{r}\n" for a, r in enumerate(rates)))

    def command(*words):
        call = [sys.executable, "-m", "mmsdesk", *words]
        environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
        return subprocess.run(call, cwd=tmp_path, env=environment, check=True, capture_output=True, text=True)

    command("fit", "rates.csv", "--family", "reduced+midlife", "-o", "study.xlsx")
    (row,) = csv.DictReader(command("fit", "study.xlsx").stdout.splitlines())
    assert [float(row[name]) for name in ("a9", "mu9", "width9")] == approx([0.005, 47, 3], rel=1e-4)
    assert list(row)[-12:-9] == ["a9", "mu9", "width9"]
    explore = openpyxl.load_workbook(tmp_path / "study.xlsx", data_only=True)["Explore"]
    assert (explore["K34"].value, explore["K82"].value) == ("Midlife", approx(0.005 * np.exp(-1 / 36), rel=1e-4))
