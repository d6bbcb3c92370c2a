"""Scripts written for the released commands still run, and find each column where it was."""

import pytest

from tests.released.surface import frozen, options_of, run, sheet_headers, words_of

OPTIONS = frozen("options")
TABLES = frozen("tables")
# A released number of values, and the numbers that accept every call that it did.
WIDER = {1: ("?", "+", "*"), "?": ("*",), "+": ("*",)}


@pytest.mark.parametrize("command", OPTIONS)
def test_every_option_is_still_accepted(command):
    today = options_of(command)["options"]
    for name, was in OPTIONS[command]["options"].items():
        assert name in today
        now = today[name]
        assert now["values"] in (was["values"], *WIDER.get(was["values"], ())), name
        assert now["repeats"] or not was["repeats"], name
        if now["choices"] is not None:
            assert was["choices"] and set(was["choices"]) <= set(now["choices"]), name


@pytest.mark.parametrize("command", OPTIONS)
def test_nothing_is_newly_required_or_forbidden(command):
    released, today = OPTIONS[command], options_of(command)
    required = [{name} for name, option in released["options"].items() if option["required"]]
    for name, option in today["options"].items():
        assert not option["required"] or {name} in required, name
    for group in today["one_required"]:
        assert any(set(each) <= set(group) for each in required + released["one_required"]), group
    for group in today["exclusive"]:
        old = set(group) & set(released["options"])
        assert len(old) < 2 or any(old <= set(each) for each in released["exclusive"]), group


@pytest.mark.parametrize("call", TABLES)
def test_new_columns_are_printed_last(call):
    released = TABLES[call]["printed"]
    (header, *rows), _ = run(*words_of(call))
    assert header[: len(released)] == released
    assert rows


@pytest.mark.parametrize("call", TABLES)
def test_a_workbook_keeps_its_sheets_and_their_columns(call, tmp_path):
    released = TABLES[call]["sheets"]
    run(*words_of(call), "-o", tmp_path / "out.xlsx")
    today = sheet_headers(tmp_path / "out.xlsx")
    assert [name for name in today if name in released] == list(released)
    # Other programs read the first sheet by default. A study's first is for people, and was never a table.
    assert next(iter(today)) == {"Guide": "Summary"}.get(first := next(iter(released)), first)
    for name, header in released.items():
        assert today[name][: len(header)] == header, name
