from pathlib import Path

import pytest

from mmsdesk.files.export.tables import write_xlsx
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.reading import read_file, read_text
from mmsdesk.files.views.schedules import SCHEDULES
from mmsdesk.model.errors import Cancelled, InputError
from mmsdesk.model.faults import faults
from mmsdesk.model.table import Table
from tests.files.refusals import refusal_naming
from tests.support import mentioning

BENCHMARK = Path(__file__).parents[3] / "shared" / "benchmark"
TEXT = "area,age,rate\nZürich,0,0.5\nZürich,1,0.25\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(("separator", "decimal", "ending"), [(",", ".", "\n"), (";", ",", "\r\n"), ("\t", ",", "\r")])
def test_text_reads_the_same_however_it_was_saved(tmp_path, encoding, separator, decimal, ending):
    path = tmp_path / "rates.csv"
    path.write_bytes(TEXT.replace(",", separator).replace(".", decimal).replace("\n", ending).encode(encoding))
    assert read_file(SCHEDULES, path).content == read_text(SCHEDULES, TEXT).content


def test_a_stray_byte_spoils_only_its_own_cell(tmp_path):
    path = tmp_path / "rates.csv"
    path.write_bytes((TEXT + "Zürich,2,0.1\nZürich,3,0.1\n").encode() + b"\xff")
    assert read_file(SCHEDULES, path).content[0].name == "Zürich"


def test_sheets_are_read_together_or_by_name(tmp_path):
    path = tmp_path / "book.xlsx"
    table = Table(("age", "migrants"), [(0, 5), (1, "five")])
    write_xlsx(path, {"About": Table(("Made by us",), []), "North": table, "South": table})
    reading = read_file(SCHEDULES, path)
    assert [schedule.name for schedule in reading.content] == ["North", "South"]
    assert "About" in str(*mentioning("reading.sheet_aside", reading.notes))
    (south,) = read_file(SCHEDULES, path, ImportOptions(sheet="south")).content
    assert all(named in str(faults(south)[0].message) for named in ("book", "age 1", "South!B3"))
    with pytest.raises(InputError, match="“About”, “North”, “South”"):
        read_file(SCHEDULES, path, ImportOptions(sheet="East"))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (None, "formats.no_file"),
        (b"", "formats.empty"),
        (b"PK\x03\x04 cut short", "formats.damaged"),
        (b"\x89PNG\x00\x00\x00\x01\x02", "formats.image"),
        (b"name,colour\nAnn,red", "layouts.no_ages"),
        (b"age,migrants\n0,\n1,", "layouts.column_without_numbers"),
        (b"age,population\n0,5\n1,6", "series.only_population"),
        (b'area,age,rate\n"N,0,0.1\nN,1,0.2\n', "formats.open_quote"),
    ],
)
def test_unusable_files_say_why(tmp_path, data, cause):
    path = tmp_path / "bad.csv"
    if data is not None:
        path.write_bytes(data)
    with refusal_naming(cause, "^bad.csv: .*A2" if cause == "formats.open_quote" else "^bad.csv: "):
        read_file(SCHEDULES, path)


def test_progress_rises_to_one_and_can_cancel():
    seen = []
    read_text(SCHEDULES, TEXT, progress=seen.append)
    assert seen == sorted(seen)
    assert seen[-1] == 1

    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        read_text(SCHEDULES, TEXT, progress=cancel)


@pytest.mark.skipif(not BENCHMARK.is_dir(), reason="the benchmark data is not beside this checkout")
@pytest.mark.parametrize(
    ("name", "count", "width"),
    [
        ("us_states", 51, 1),
        ("england_wales", 240, 1),
        ("iceland", 80, 1),
        ("alaska_boroughs", 60, 5),
        ("victoria", 1, 1),
    ],
)
def test_benchmark_files(name, count, width):
    path = BENCHMARK / f"{name}.csv"
    schedules = read_file(SCHEDULES, path).content
    assert len(schedules) == count
    assert sum(len(schedule.ages) for schedule in schedules) == len(path.read_bytes().splitlines()) - 1
    assert {years for schedule in schedules for years in schedule.widths} == {width}
