"""Simulated schedules, laid out with the habits of statistics offices."""

import csv
import io
import math
import random
from dataclasses import dataclass, fields, replace
from itertools import product

import openpyxl

from tests.files.languages import LANGUAGES

DIMENSIONS = ("age", "region", "sex", "year", "migrants", "population", "rate")


@dataclass(frozen=True)
class Habits:
    """How a table is published. The defaults give a plain, tidy file."""

    seed: int = 0
    language: str = "English"
    keys: tuple = ()
    measures: tuple = ("migrants",)
    across: tuple = ("measure",)  # What runs along the header, from its top row.
    age_first: bool = False  # Age is the first of the columns of labels, and not the last.
    width: int = 5
    size: int = 1000  # People at each age.
    worded_ages: bool = False
    open_group: bool = False
    all_ages: str = ""
    unknown_age: bool = False
    both_sexes: bool = False
    written_once: bool = False
    code_column: bool = False
    flags: str = ""
    marker: str = ""
    footnote_mark: str = ""
    title: bool = False
    footer: str = ""
    margin: bool = False
    local_numbers: bool = False
    thousands: bool = False
    separator: str = ","
    encoding: str = "utf-8"

    def simpler(self):
        """Yield these habits with each one in turn set back to its default."""
        for field in fields(self)[1:]:
            if getattr(self, field.name) != field.default:
                yield replace(self, **{field.name: field.default})

    def __repr__(self):
        unusual = (each.name for each in fields(self) if getattr(self, each.name) != each.default)
        return f"Habits({', '.join(f'{name}={getattr(self, name)!r}' for name in unusual)})"


def random_habits(seed):
    draw = random.Random(seed)

    def sometimes(*choices):
        return draw.choice(choices) if draw.random() < 0.35 else ""

    keys = draw.sample(["region", "sex", "year"], draw.randint(0, 3))
    across = [each for each in ("age", *keys) if draw.random() < 0.35]
    across += ["measure"] * (draw.random() < 0.75)
    draw.shuffle(across)
    switches = (field.name for field in fields(Habits) if field.default is False)
    return Habits(
        seed=seed,
        language=draw.choice(list(LANGUAGES)),
        keys=tuple(keys),
        measures=draw.choice([("migrants",), ("migrants", "population"), ("population", "migrants"), ("rate",)]),
        across=tuple(across),
        width=draw.choice([1, 5, 5]),
        size=draw.choice([300, 1000, 40_000]),
        all_ages=sometimes("first", "last"),
        flags=sometimes("spaced", "glued", "column"),
        marker=sometimes("..", ":", "x", "N"),
        footnote_mark=sometimes("*", " (1)", " 1)", " [a]"),
        footer=sometimes("source", "numbered"),
        separator=draw.choice([",", ";", "\t", "xlsx"]),
        encoding=draw.choice(["utf-8", "utf-8-sig", "utf-16", "legacy", "legacy"]),
        **{name: draw.random() < 0.35 for name in switches},
    )


class Publication:
    """A simulated table: the numbers that it holds, and the file in which it is published."""

    def __init__(self, habits):
        self.habits, self.language = habits, LANGUAGES[habits.language]
        self.draw = random.Random(habits.seed)
        self.headings = dict(zip(DIMENSIONS, self.language.headings.split("|"), strict=True))
        end = 85 if habits.width == 5 else 60
        self.ages = [(first, first + habits.width - 1) for first in range(0, end, habits.width)]
        self.ages += [(end, None)] * habits.open_group
        sexes = self.language.sexes.split("|")
        known = {"region": self.language.regions.split("|"), "sex": sexes[:2], "year": ["2030", "2031"]}
        self.labels = {key: known[key] for key in habits.keys}
        self.schedules = {keys: self._simulated() for keys in product(*self.labels.values())}
        self.totals = {}
        if habits.both_sexes and "sex" in habits.keys and "rate" not in habits.measures:
            self._add_both_sexes(sexes)
        self._add_special_ages()
        if habits.marker:
            flow = "rate" if "rate" in habits.measures else "migrants"
            next(iter(self.schedules.values()))[flow][self.ages[7]] = None

    def _simulated(self):
        level, values = self.draw.uniform(0.6, 1.4), {measure: {} for measure in self.habits.measures}
        for age in self.ages:
            x = age[0] + self.habits.width / 2
            labour = 0.09 * math.exp(-0.1 * (x - 20) - math.exp(-0.4 * (x - 20)))
            rate = level * (0.004 + 0.02 * math.exp(-0.1 * x) + labour) * self.draw.uniform(0.9, 1.1)
            people = self.habits.size * self.habits.width * (1 - (x / 100) ** 2) * self.draw.uniform(0.9, 1.1)
            found = {"migrants": round(rate * people), "population": round(people)}
            found["rate"] = round(1000 * rate, 1 + self.habits.seed % 3)
            for measure in values:
                values[measure][age] = found[measure]
        return values

    def _add_both_sexes(self, sexes):
        at = self.habits.keys.index("sex")
        self.labels["sex"] = [sexes[2], *sexes[:2]]
        for keys, values in self.schedules.items():
            total = self.totals.setdefault((*keys[:at], sexes[2], *keys[at + 1 :]), {})
            for measure, age in product(values, self.ages):
                total.setdefault(measure, dict.fromkeys(self.ages, 0))[age] += values[measure][age]

    def _add_special_ages(self):
        ages = self.ages + ["unknown"] * self.habits.unknown_age
        self.labels["age"] = {"": ages, "first": ["all", *ages], "last": [*ages, "all"]}[self.habits.all_ages]
        self.labels["measure"] = list(self.habits.measures)
        for keys, schedule in (self.schedules | self.totals).items():
            for measure, values in schedule.items():
                values["unknown"] = self.habits.unknown_age * (4 if keys in self.totals else 2)
                total = sum(values.values())
                values["all"] = round(total / len(values), 1) if measure == "rate" else total

    def _label(self, dimension, value):
        if dimension != "age":
            return self.headings[value] if dimension == "measure" else value
        single, group, oldest, total, unknown = self.language.ages.split("|")
        if isinstance(value, str):
            return total if value == "all" else unknown
        if not self.habits.worded_ages:
            single, group, oldest = "{}", "{}-{}", "{}+"
        first, last = value
        if last is None:
            return oldest.format(first) + self.habits.footnote_mark
        return single.format(first) if first == last else group.format(first, last, end=last + 1)

    def _cells(self, place):
        """Return the cell of one value, and that of its flag where flags have columns."""
        habits, keys = self.habits, tuple(place[key] for key in self.habits.keys)
        cell = (self.schedules.get(keys) or self.totals[keys])[place["measure"]][place["age"]]
        flag = self.draw.choice(["p", "e", "bu"]) if habits.flags and self.draw.random() < 0.2 else ""
        if cell is None:
            cell, flag = habits.marker, ""
        elif habits.separator != "xlsx" or habits.thousands or (flag and habits.flags != "column"):
            digits = 1 + habits.seed % 3 if place["measure"] == "rate" else 0
            cell = f"{cell:{',' * habits.thousands}.{digits}f}"
            if habits.local_numbers:
                cell = cell.translate({ord(","): self.language.thousands, ord("."): self.language.decimal})
            if flag and habits.flags != "column":
                cell += f" {flag}" if habits.flags == "spaced" else flag
        return [cell, flag] if habits.flags == "column" else [cell]

    def _shown(self, dimensions, places):
        """Return the labels of each place, blank where they are written once and go on."""
        shown = [[self._label(*each) for each in zip(dimensions, place, strict=True)] for place in places]
        for index in range(1, len(places)) if self.habits.written_once else ():
            for at in range(len(dimensions) - 1):
                if places[index][: at + 1] == places[index - 1][: at + 1]:
                    shown[index][at] = ""
        return shown

    def rows(self):
        habits = self.habits
        across = [each for each in habits.across if each in self.labels]
        down = [*habits.keys, "measure"]
        down = [each for each in (["age", *down] if habits.age_first else [*down, "age"]) if each not in across]
        stubs, heads = (list(product(*(self.labels[each] for each in side))) for side in (down, across))
        names = [self.headings.get(each, "Indicator") for each in down]
        if "age" in down:
            names[down.index("age")] += habits.footnote_mark
        labels = self._shown(down, stubs)
        if habits.code_column and "region" in down:
            at = down.index("region")
            names.insert(at, "Code")
            for stub, shown in zip(stubs, labels, strict=True):
                shown.insert(at, shown[at] and f"0{self.labels['region'].index(stub[at]) + 1}")
        header = [list(line) for line in zip(*self._shown(across, heads), strict=True)] or [["Value"]]
        if habits.flags == "column":
            header = [
                [each for label in line for each in (label, "" if habits.written_once else label)] for line in header
            ]
        rows = [[""] * len(names) + line for line in header[:-1]] + [names + header[-1]]
        for stub, shown in zip(stubs, labels, strict=True):
            places = (dict(zip(down + across, stub + head, strict=True)) for head in heads)
            rows.append(shown + [cell for place in places for cell in self._cells(place)])
        title, source = self.language.text.split("|")
        footers = {"": [], "source": [[], [source]], "numbered": [[str(n), source] for n in (1, 2, 3)]}
        rows = [[title], []] * habits.title + rows + footers[habits.footer]
        return [[""] * habits.margin + row for row in rows]

    def save(self, folder):
        habits, rows = self.habits, self.rows()
        if habits.separator == "xlsx":
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append([None if cell == "" else cell for cell in row])
            book.save(folder / "simulated.xlsx")
            return folder / "simulated.xlsx"
        legacy = self.draw.choice(self.language.encodings.split())
        encoding = legacy if habits.encoding == "legacy" else habits.encoding
        stream, ending = io.StringIO(), "\r" if encoding == "mac_roman" else "\r\n"
        csv.writer(stream, delimiter=habits.separator, lineterminator=ending).writerows(rows)
        (folder / "simulated.csv").write_bytes(stream.getvalue().encode(encoding))
        return folder / "simulated.csv"
