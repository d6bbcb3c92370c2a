import pytest

from mmsdesk.study.names import parts_of, suggested_keys
from tests.support import refusal


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("East Midlands female 2013", ["East Midlands", "female", "2013"]),
        ("AleutiansEastMaleOut", ["AleutiansEast", "Male", "Out"]),
        ("Île_de_France_femmes2013", ["Île_de_France", "femmes", "2013"]),
    ],
)
def test_a_name_parts_at_spaces_or_else_at_capitals_digits_and_underscores(name, parts):
    assert parts_of(name, 3) == parts


def test_a_name_with_too_few_parts_is_named():
    with refusal("study.too_few_parts") as refused:
        parts_of("London", 2)
    assert refused.value.message.arguments == {"name": "London", "parts": 2}


def test_keys_are_suggested_from_the_values():
    names = [f"{area}{sex}Out" for area in ("Kenai", "AleutiansEast", "Nome") for sex in ("Male", "Female", "Total")]
    assert suggested_keys([*names, "JuneauMaleOut", "SitkaMaleOut"]) == ["area", "sex", "part 3"]
