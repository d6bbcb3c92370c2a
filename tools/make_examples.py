"""Write the example files from the published tables. Run from the project's root."""

from collections.abc import Iterator

import numpy as np

from mmsdesk.files.export.tables import write_csv
from mmsdesk.model import published
from mmsdesk.model.curve import Curve
from mmsdesk.model.family import Family
from mmsdesk.model.table import Table, Value
from mmsdesk.study.examples import FOLDER

AGES = np.arange(90)
Row = tuple[Value, ...]


def population(per_age: int) -> np.ndarray:
    """An invented population: level through working life, and thinning in old age."""
    return np.round(per_age * np.exp(-((AGES / 78) ** 7))).astype(int)


def regional_curves() -> Iterator[tuple[str, str, str, Curve]]:
    for row in published.rows("rr81_table1"):
        yield "Sweden", row["name"], row["sex"], published.curve(row).at_gmr(float(row["gmr"]))
    for row in published.rows("rr81_appendix_c"):
        if row["country"] == "Netherlands":
            yield (
                "Netherlands",
                f"region {row['origin']}",
                row["sex"],
                published.curve(row).at_gmr(float(row["gmr"])),
            )


def simulated() -> Table:
    random = np.random.default_rng(1981)
    rows: list[Row] = []
    for country, region, sex, curve in regional_curves():
        people = population(60_000 if region == "Stockholm" else int(random.integers(6, 20)) * 1000)
        movers = random.poisson(people * curve.by_age(AGES))
        columns = zip(AGES.tolist(), movers.tolist(), people.tolist(), strict=True)
        rows += [(f"{country} {region} {sex} (simulated)", *each, country, region, sex) for each in columns]
    return Table(("schedule", "age", "migrants", "population", "country", "region", "sex"), rows)


def causes() -> Table:
    curves = {
        "employment": Curve.of(
            "reduced", {"a1": 0.007, "alpha1": 0.1, "a2": 0.03, "mu2": 22, "alpha2": 0.09, "lambda2": 0.35, "c": 0.0004}
        ),
        "education": Curve.of("labour+constant", {"a2": 0.04, "mu2": 18.5, "alpha2": 0.4, "lambda2": 0.8, "c": 0.0001}),
        "marriage": Curve.of("labour+constant", {"a2": 0.025, "mu2": 24, "alpha2": 0.2, "lambda2": 0.3, "c": 0.0002}),
        "housing": Curve.of(
            "reduced",
            {"a1": 0.016, "alpha1": 0.12, "a2": 0.024, "mu2": 26, "alpha2": 0.11, "lambda2": 0.25, "c": 0.002},
        ),
        "health": Curve.of("elderly+constant", {"a4": 0.00001, "lambda4": 0.085, "c": 0.0002}),
    }
    levels = {"male": {"employment": 1.25, "marriage": 0.75}, "female": {"marriage": 1.3, "health": 1.2}}
    random = np.random.default_rng(1983)
    people = population(70_000)
    rows: list[Row] = []
    for sex, level in levels.items():
        for cause, curve in curves.items():
            movers = random.poisson(people * level.get(cause, 1) * curve.by_age(AGES))
            columns = zip(AGES.tolist(), movers.tolist(), people.tolist(), strict=True)
            rows += [(f"{cause} {sex} (simulated)", *each, cause, sex) for each in columns]
    return Table(("schedule", "age", "migrants", "population", "cause", "sex"), rows)


def years() -> Table:
    """Arrivals and departures of an invented country, with a year in which its borders closed."""
    random = np.random.default_rng(2015)
    standard, rows = Curve.standard(Family.parse("reduced")).at_gmr(), list[Row]()
    for flow, gmr, growth, peak in (("arrivals", 1.6, 0.03, 25.0), ("departures", 1.3, 0.005, 23.0)):
        for sex, later in (("female", 0.0), ("male", 1.5)):
            rates = standard.with_parameters({"peak2": peak + later}).by_age(AGES)
            for year in range(2014, 2024):
                level = gmr * np.exp(growth * (year - 2014) + random.normal(0, 0.04)) * (0.55 if year == 2020 else 1)
                people = population(4000 + 30 * (year - 2014))
                columns = zip(
                    AGES.tolist(), random.poisson(level * rates * people).tolist(), people.tolist(), strict=True
                )
                rows += [(f"{flow} {sex} {year} (simulated)", *each, flow, sex, year) for each in columns]
    return Table(("schedule", "age", "migrants", "population", "flow", "sex", "year"), rows)


def projection() -> Table:
    """The inputs of a yearly projection for the invented country of `years`, in three regions."""
    random = np.random.default_rng(2024)
    ages = np.arange(101)
    standard = Curve.standard(Family.parse("reduced")).at_gmr().by_age(ages)
    mothers = np.exp(-0.5 * ((ages - 31) / 5.5) ** 2) * ((ages >= 15) & (ages < 50))
    columns = ("population", "fertility", "death_probability", "immigrants", "emigration_probability")
    columns += ("moves_out_probability", "moves_in")
    rows: list[Row] = []

    def add(region: str, sex: str, year: int, variant: str, **values: np.ndarray) -> None:
        for age in ages.tolist():
            cells = (float(f"{values[name][age]:.5g}") if name in values else None for name in columns)
            rows.append((f"{region} (simulated)", sex, year, variant, f"{age}+" if age == 100 else age, *cells))

    regions = (
        ("Capital", 2000, 1.4, 2.4, 1.0, 1.25),
        ("Coast", 1400, 1.6, 1.0, 1.2, 1.2),
        ("Hills", 900, 1.9, 0.5, 1.8, 0.9),
    )
    for region, size, children, pull, push, appeal in regions:
        for sex, modal_age in (("female", 88), ("male", 84)):
            cohorts = 1 + 0.18 * np.exp(-0.5 * ((ages - 57) / 7) ** 2) - 0.15 * np.exp(-ages / 14)
            people = random.poisson(size * cohorts * np.exp(-np.exp((ages - modal_age) / 10))) + 1
            exposed = np.where(ages == 0, 0.5, 1) * standard * people
            dying = {
                year: 1 - np.exp(-np.exp((ages - modal_age - later) / 10) / 10)
                for year, later in ((2024, 0), (2050, 3))
            }
            dying = {year: np.minimum(each + np.where(ages == 0, 0.003, 0.0001), 0.45) for year, each in dying.items()}
            births = {"fertility": children * mothers / mothers.sum()} if sex == "female" else {}
            arrivals = random.poisson(pull * exposed)
            leaving = {
                "emigration_probability": random.poisson(1.2 * exposed) / people,
                "moves_out_probability": random.poisson(push * exposed) / people,
            }
            start = {"population": people, "death_probability": dying[2024], "immigrants": arrivals}
            add(region, sex, 2024, "", **start, **births, **leaving, moves_in=random.poisson(appeal * exposed))
            add(region, sex, 2050, "", death_probability=dying[2050])
            for variant, factor in (("low", 0.7), ("principal", 1.0), ("high", 1.3)):
                add(region, sex, 2035, variant, immigrants=factor * arrivals)
    return Table(("region", "sex", "year", "variant", "age", *columns), rows)


def soviet_union() -> Table:
    # The paper sets the rates at 70+ to zero for want of data, so they are left out.
    rows = [
        (f"{row['age']}-{int(row['age']) + 4}", row["rate_urban_to_rural"], row["rate_rural_to_urban"])
        for row in published.rows("rogers1978_table1")[:-1]
    ]
    return Table(("age", "Urban to rural", "Rural to urban"), rows)


def soviet_regions() -> Table:
    fertility = {(row["residence"], row["age"]): row["fertility"] for row in published.rows("rogers1978_table5")}
    rows: list[Row] = []
    for region, other in (("urban", "rural"), ("rural", "urban")):
        for row, flows in zip(published.rows("rogers1978_table2"), published.rows("rogers1978_table1"), strict=True):
            age = "70+" if row["age"] == "70" else f"{row['age']}-{int(row['age']) + 4}"
            moves = {region: None, other: flows[f"rate_{region}_to_{other}"]}
            vital = row[f"pop_{region}"], fertility.get((region, row["age"]), 0), row[f"death_{region}"]
            rows.append((region, age, *vital, moves["urban"], moves["rural"]))
    events = "birth_rate", "death_rate", "rate_to_urban", "rate_to_rural"
    return Table(("region", "age", "population (thousands)", *events), rows)


def brazil_france() -> Table:
    rows: list[Row] = [
        (
            row["age"],
            *(round(float(row[f"{country}_intensity_x100"]) / 100, 5) for country in ("brazil", "france")),
        )
        for row in published.rows("bernard2014_table_a1")
    ]
    return Table(("age", "Brazil", "France"), rows)


if __name__ == "__main__":
    tables = {
        "sweden_netherlands_simulated": simulated(),
        "soviet_union_1970": soviet_union(),
        "soviet_regions_1970": soviet_regions(),
        "brazil_france": brazil_france(),
        "causes_simulated": causes(),
        "years_simulated": years(),
        "projection_simulated": projection(),
    }
    for name, table in tables.items():
        with (FOLDER / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            write_csv(table, file)
