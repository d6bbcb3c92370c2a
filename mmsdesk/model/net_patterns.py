"""The age patterns of net migration of the United Nations Population Division."""

from functools import cache

import numpy as np

from mmsdesk.model import published
from mmsdesk.model.ages import OLDEST_AGE
from mmsdesk.model.arrays import Floats, frozen
from mmsdesk.model.errors import InputError

SEXES = ("male", "female")
# By the names that the command line takes, each with its name in the tables.
NET_PATTERNS = {"family": "Family", "male-labour": "Male Labor", "female-labour": "Female Labor"}
DEFAULT_NET_PATTERN = "family"


@cache
def single_year_shares(pattern: str, is_gain: bool) -> Floats:
    """Return the shares of a net gain or loss, as (sex × every age). Together they sum to 1."""
    direction = "in" if is_gain else "out"
    shares = _shares([row for row in _rows("un_net_families_1y", pattern) if row["direction"] == direction])
    return frozen(np.pad(shares, ((0, 0), (0, OLDEST_AGE + 1 - shares.shape[1]))))


@cache
def five_year_shares(pattern: str) -> Floats:
    """Return the published shares, as (sex × groups from 0-4 to 80-84). Together they sum to 1."""
    return frozen(_shares(_rows("un_net_families_5y", pattern)))


def _rows(table: str, pattern: str) -> list[published.Row]:
    if pattern not in NET_PATTERNS:
        raise InputError.of("model.no_net_pattern", name=pattern, known=list(NET_PATTERNS))
    return [row for row in published.rows(table) if row["family"] == NET_PATTERNS[pattern]]


def _shares(rows: list[published.Row]) -> Floats:
    values = np.array([[float(row[sex]) for row in rows] for sex in SEXES])
    return values / values.sum()
