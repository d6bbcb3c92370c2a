"""Every command that reads a table takes the import options."""

import pytest

from mmsdesk.cli.main import main
from tests.projection.systems import as_csv, soviet_counts


@pytest.fixture
def printed(capsys, tmp_path, monkeypatch):
    """What a command prints, in a folder that holds the files given by name."""
    monkeypatch.chdir(tmp_path)

    def printed(command, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
        assert not main(command.split())
        return capsys.readouterr().out

    return printed


def test_a_projection_is_the_same_with_its_population_in_another_file(printed):
    rows = soviet_counts()
    events, people = as_csv([*row[:2], *row[3:]] for row in rows), as_csv(row[:3] for row in rows)
    apart = printed("project events.csv --population-file people.csv", events=events, people=people)
    assert apart == printed("project whole.csv", whole=as_csv(rows))


def test_an_estimate_adds_up_its_population_over_a_key(printed):
    command = "estimate standard --total 100 --curves --population-file"
    by_sex = "area,sex,0-19,20-59,60+ / N,f,10,20,30 / N,m,5,6,7"
    summed = printed(f"{command} by_sex.csv --sum-over sex", by_sex=by_sex)
    assert summed == printed(f"{command} both.csv", both="age,N / 0-19,15 / 20-59,26 / 60+,37")


def test_one_life_table_is_chosen_from_several(printed):
    command = "estimate households --life-table"
    several = "age,women,men / 0,100,100 / 1-69,97,95 / 70+,60,50"
    chosen = printed(f"{command} several.csv --where sex=men", several=several)
    assert chosen == printed(f"{command} men.csv", men="0,100 / 1,95 / 70,50")


@pytest.mark.parametrize("method", ["standard", "households"])
def test_import_options_need_a_file(method):
    with pytest.raises(SystemExit, match="2"):
        main(["estimate", method, "--sheet", "x"])
