"""Archives, the files of statistical packages, and JSON-stat. All data are simulated."""

import gzip
import io
import json
import struct
import zipfile
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest
import rdata
from xlrd.compdoc import CompDoc

from mmsdesk.files import limits
from mmsdesk.files.formats.sources import load_file
from mmsdesk.files.progress import unwatched
from mmsdesk.locations import RESOURCES
from tests.files.refusals import refusal_naming
from tests.support import mentioning, refusal

TABLE = b"age,movers\n0,5\n1,7\n"
CELLS = [["age", "movers"], ["0", "5"], ["1", "7"]]
SIMULATED = Path(__file__).with_name("simulated")


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


def cells(grid):
    height, width = grid.codes.shape
    return [[grid.text(row, column) for column in range(width)] for row in range(height)]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "download"  # With no suffix, since the content decides.


@pytest.fixture
def load(path):
    def load(data=None, sheet=None):
        if data is not None:
            path.write_bytes(data)
        return load_file(path, sheet, unwatched)

    return load


def test_members_become_sheets_and_descriptions_are_set_aside(load):
    members = {"a/2030.csv": TABLE, "a/2031.csv.gz": gzip.compress(TABLE), "a/2030_MetaData.csv": "x,y"}
    source = load(zipped(members | {"guide.pdf": "%PDF", "__MACOSX/._2030.csv": "\0"}))
    assert {grid.sheet: cells(grid) for grid in source.grids} == {"2030": CELLS, "2031": CELLS}
    (note,) = source.notes
    assert note.id == "containers.set_aside" and note.arguments["count"] == 2
    assert [grid.sheet for grid in load(sheet="2031").grids] == ["2031"]


def test_a_packed_workbook_keeps_its_sheets(load):
    book = (SIMULATED / "cells.xlsx").read_bytes()
    plain = {grid.sheet: cells(grid) for grid in load(book).grids}
    assert {grid.sheet: cells(grid) for grid in load(zipped({"b.xlsx": book})).grids} == plain


def test_a_faulty_member_is_named(load):
    with refusal_naming("formats.damaged", "b.xlsx"):
        load(zipped({"a.csv": TABLE, "b.xlsx": (SIMULATED / "cells.xlsx").read_bytes()[:900]}))


def test_archives_are_limited(load, monkeypatch):
    with refusal("containers.empty"):
        load(zipped({}))
    with refusal("containers.too_deep"):
        load(gzip.compress(zipped({"a.zip": zipped({"b.gz": gzip.compress(TABLE)})})))
    monkeypatch.setattr(limits, "MOST_BYTES", 3000)
    for data in (gzip.compress(TABLE * 200), zipped({"a.csv": TABLE * 100, "b.csv": TABLE * 100})):
        with refusal("containers.too_large"):
            load(data)


@pytest.mark.parametrize("sample", sorted((RESOURCES / "self_check").glob("simulated.*")), ids=lambda each: each.suffix)
def test_a_file_that_is_cut_short_is_refused(load, sample):
    data = sample.read_bytes()
    assert [row[0] for row in cells(load(data).grids[0])[-2:]] == ["75-79", "80-84"]
    for share in (0.3, 0.8):
        with refusal("formats.damaged"):
            load(data[: int(share * len(data))])


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])
def test_labels_stand_for_codes_and_meaningless_names(load, path, write):
    table = pd.DataFrame({"sex": [1, 2], "v2": [20, 21], "movers": [3.5, None]})
    write(table, path, column_labels=["Of the person", "Age", None], variable_value_labels={"sex": {1: "Män"}})
    expected = [["sex", "Age", "movers"], ["Män", "20", "3.5"], ["2", "21", ""]]
    assert cells(load().grids[0]) == cells(load(zipped({"a": path.read_bytes()})).grids[0]) == expected


def test_each_table_of_an_r_workspace_is_a_sheet(load, path):
    factors = pd.DataFrame({"sex": pd.Categorical(["men", None]), "n": pd.array([None, 2], dtype="Int32")})
    factors.index += 1  # As R numbers its rows.
    named = pd.DataFrame({"n": [1.5, 2.0]}, index=pd.Index(["0-4", "5-9"], dtype=object))
    rdata.write_rda(path, {"factors": factors, "remark": "text", "named": named})
    assert {grid.sheet: cells(grid) for grid in load().grids} == {
        "factors": [["sex", "n"], ["men", ""], ["", "2"]],
        "named": [["", "n"], ["0-4", "1.5"], ["5-9", "2"]],
    }
    rdata.write_rds(path, "text")
    with refusal("containers.r_without_table"):
        load()


def test_json_stat_1_with_units_and_absent_values(load):
    units = {"m": {"base": "per 1000"}, "p": {"base": "persons"}}
    dimensions = {
        "id": ["what", "a"],
        "size": [2, 2],
        "role": {"metric": ["what"]},
        "what": {"category": {"label": {"m": "Moves", "p": "Population"}, "unit": units}},
        "a": {"label": "Age", "category": {"index": {"y": 1, "x": 0}, "label": {"x": "0-4", "y": "5-9"}}},
    }
    dataset = {"label": "A title", "dimension": dimensions, "value": {"0": 1.5, "2": 30, "3": 40}}
    assert cells(load(json.dumps({"dataset": dataset}).encode()).grids[0]) == [
        ["A title", "", ""],
        ["", "", ""],
        ["Age", "Moves (per 1000)", "Population"],
        ["0-4", "1.5", "30"],
        ["5-9", "..", "40"],
    ]
    with refusal("containers.json_stat_incomplete"):
        load(json.dumps({"dataset": dataset | {"value": [1, 2, 3]}}).encode())
    with refusal("containers.other_json"):
        load(b'{"error": "Not found"}')


def test_an_xls_file_whose_streams_overlap_is_read_with_a_note(load):
    data = bytearray((SIMULATED / "long.xls").read_bytes())
    expected = cells(load(bytes(data)).grids[0])
    entries = CompDoc(bytes(data)).dirlist
    book = next(each for each in entries if each.name == "Workbook")
    root = data.rindex("Root Entry".encode("utf-16-le"))
    struct.pack_into("<ii", data, root + 116, book.first_SID, book.tot_size)
    source = load(bytes(data))
    assert cells(source.grids[0]) == expected
    assert mentioning("containers.irregular_xls", source.notes)


def test_a_study_in_another_format_says_what_it_is(load):
    with zipfile.ZipFile(SIMULATED / "cells.ods") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    sheet = f'table:name="{load(zipped(members)).grids[0].sheet}"'.encode()
    members["content.xml"] = members["content.xml"].replace(sheet, b'table:name="_mmsdesk"')
    with refusal("containers.study_in_other_format"):
        load(zipped(members))
