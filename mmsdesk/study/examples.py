"""The examples that come with the program. resources/examples/README.md says how they were made."""

from dataclasses import dataclass
from pathlib import Path

from mmsdesk.locations import RESOURCES

FOLDER = RESOURCES / "examples"


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    description: str
    first_year: int = 0  # Of a table of regions.

    @property
    def path(self) -> Path:
        return FOLDER / f"{self.name}.csv"


REGIONS_EXAMPLE = Example(
    "soviet_regions_1970",
    "Soviet Union, 1970: a projection",
    "Population, births, deaths and moves of town and country (Rogers 1978).",
    1970,
)
YEARLY_EXAMPLE = Example(
    "projection_simulated",
    "Three regions (simulated): a yearly projection",
    "An invented country from 2024, by sex and single year of age, with low, principal and high immigration.",
    2024,
)
EXAMPLES = (
    Example(
        "sweden_netherlands_simulated",
        "Sweden and the Netherlands (simulated)",
        "Counts simulated from the regional curves of Rogers and Castro (1981).",
    ),
    Example(
        "soviet_union_1970",
        "Soviet Union, 1970",
        "Rates between town and country, in five-year groups (Rogers 1978).",
    ),
    Example(
        "brazil_france",
        "Brazil and France",
        "Smoothed profiles for ages 5 to 40 (Bernard, Bell and Charles-Edwards 2014).",
    ),
    Example(
        "causes_simulated",
        "Reasons for moving (simulated)",
        "Counts simulated from invented curves for five causes, by sex.",
    ),
    Example(
        "years_simulated",
        "Ten years of arrivals and departures (simulated)",
        "Counts simulated for an invented country, to try the Assume page on.",
    ),
    YEARLY_EXAMPLE,
    REGIONS_EXAMPLE,
)
