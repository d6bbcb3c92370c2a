"""How table sheets look."""

import openpyxl

from mmsdesk.files.export.worksheets import write_xlsx
from mmsdesk.model.table import Table


def written(path, columns):
    write_xlsx(path, {"Table": Table(tuple(columns), list(zip(*columns.values(), strict=True)))})
    return openpyxl.load_workbook(path).active


def test_a_small_number_does_not_show_as_zero_unless_its_column_fades_away(tmp_path):
    sheet = written(tmp_path / "a.xlsx", {"level": [0.05] * 7 + [1e-40], "tail": [0.05] * 3 + [1e-40] * 5})
    assert [cell.number_format for cell in sheet["A"][1:]] == ["0.00000"] * 7 + ["0.00E+00"]
    assert [cell.number_format for cell in sheet["B"][1:]] == ["0.00000"] * 8


def test_a_sheet_is_ready_to_filter_extend_and_print(tmp_path):
    sheet = written(tmp_path / "a.xlsx", {"age": ["0-4", "5-9"], "name": ["東京都" * 5, "x"], "n": [1, 2]})
    assert (sheet.auto_filter.ref, sheet.print_title_rows) == ("A1:C3", "$1:$1")
    assert sheet.column_dimensions["A"].number_format == "@"
    assert sheet.column_dimensions["B"].width > 30
