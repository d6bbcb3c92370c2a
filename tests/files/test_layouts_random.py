"""Simulated schedules, written in random layouts, read back equal."""

import csv
import io
from itertools import product

import numpy as np
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from mmsdesk.files.reading import read_text
from mmsdesk.files.views.schedules import SCHEDULES

KEYS = {"region": ["North", "Old Town", "Île"], "sex": ["Males", "Females"], "year": ["2019", "2020"]}


def without_repeats(labels):
    """Each tuple of labels, with those blank that continue the one before. The last is always written."""
    return [
        [
            "" if index and at < len(own) - 1 and own[: at + 1] == labels[index - 1][: at + 1] else label
            for at, label in enumerate(own)
        ]
        for index, own in enumerate(labels)
    ]


@st.composite
def sheets(draw):
    width, count = draw(st.sampled_from([1, 5])), draw(st.integers(16, 19))
    form = draw(st.sampled_from(["{} years", "{}"] if width == 1 else ["{}-{}", "{} to {} years"]))
    ages = [form.format(first, first + 4) for first in range(0, count * width, width)]
    labels = {"age": ages} | {
        key: KEYS[key] for key in draw(st.lists(st.sampled_from(list(KEYS)), min_size=1, unique=True))
    }
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    values = {frozenset(cell): int(random.integers(1, 1500)) for cell in product(*labels.values())}
    order = draw(st.permutations(list(labels)))
    stacked = [order.pop()] if len(order) > 2 and order[-1] != "age" and draw(st.booleans()) else []
    cut = draw(st.integers(1, len(order)))
    down, across = order[:cut], order[cut:]
    stubs, heads = (list(product(*(labels[key] for key in side))) for side in (down, across))
    sparse = draw(st.booleans()) and "age" not in down[:-1]
    rows = [["Table 1. Moves"], []] if draw(st.booleans()) else []
    for caption in product(*(labels[key] for key in stacked)):
        header = list(zip(*(without_repeats(heads) if sparse else heads), strict=True)) or [["count"]]
        rows += [caption] * len(caption) + [[""] * cut + list(line) for line in header[:-1]] + [[*down, *header[-1]]]
        for stub, shown in zip(stubs, without_repeats(stubs) if sparse else stubs, strict=True):
            rows.append([*shown, *(values[frozenset(stub + head + caption)] for head in heads)])
        rows.append([])
    rows += [["Source: simulated"]] * draw(st.booleans())
    margin, stream = [""] * draw(st.integers(0, 1)), io.StringIO()
    csv.writer(stream, delimiter=draw(st.sampled_from(",;\t"))).writerows([*margin, *row] for row in rows)
    expected = {
        frozenset(keys): [values[frozenset((age, *keys))] for age in ages]
        for keys in product(*list(labels.values())[1:])
    }
    return stream.getvalue(), expected, [(first, first + width - 1) for first in range(0, count * width, width)]


@seed(0)  # Else the examples would change with every edit to this function.
@given(sheets())
@settings(max_examples=100, deadline=None)
def test_random_layouts_read_back_equal(sheet):
    text, expected, ages = sheet
    schedules = read_text(SCHEDULES, text).content
    assert len(schedules) == len(expected)
    assert {frozenset(s.keys.values()): s.migrants.tolist() for s in schedules} == expected
    assert all([(age.first, age.last) for age in s.ages] == ages for s in schedules)


def test_ages_across_are_found_above_a_column_of_small_counts():
    rows = []
    for region, counts in (("North", (113, 25)), ("South", (263, 1220)), ("West", (974, 1369))):
        rows += [[region], ["sex", *(f"{age} years" for age in range(16))]]
        for sex, count in zip(("Males", "Females"), counts, strict=True):
            rows.append([sex, 1276, count, *range(700, 1400, 50)])
    text = "\n".join(",".join(map(str, row)) for row in rows)
    assert len(read_text(SCHEDULES, text).content) == 6
