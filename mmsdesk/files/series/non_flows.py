"""Setting aside what is neither a flow nor a population: nets, changes, births and deaths."""

from collections import defaultdict
from functools import lru_cache

import numpy as np

from mmsdesk.files.cells.headings import names_change, names_net, names_other_event
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.series.values_by_age import Series, ValuesByAge
from mmsdesk.model.messages import Message
from mmsdesk.model.names import folded, listing
from mmsdesk.model.schedule import QUANTITIES

# Shares of negative values: a net has plenty, and a flow at most a few slips.
_NET_SHARE, _FLOW_SHARE = 0.15, 0.01


def without_non_flows(data: ValuesByAge, options: ImportOptions) -> ValuesByAge:
    """Set aside what is no flow, unless the user asked for it or nothing else would be left."""
    named = [options.migrants, options.population, options.rate, *(value for _, value in options.where)]
    asked = {folded(name) for name in named if name}
    columns = {(choice.sheet, choice.position) for choice in options.column_roles if choice.role in QUANTITIES}
    labels = {label for series in data.series for label in series.labels}
    reasons = {label: reason for label in labels if (reason := _reason(label))}
    flows = data.flows
    # A label on everything, such as a caption, does not tell one kind of value from another.
    shared = {label for label in reasons if flows and all(label in series.labels for series in flows)}

    def is_asked(series: Series, label: str) -> bool:
        return folded(label) in asked or (series.cells.sheet, int(series.cells.columns[0])) in columns

    def without(members: list[Series], unwanted: dict[str, Message]) -> list[Series]:
        kept = []
        for series in members:
            label = next((label for label in reversed(series.labels) if label in unwanted), None)
            if label is None or is_asked(series, label):
                kept.append(series)
            else:
                aside[unwanted[label]][label] = None
        return kept

    aside: dict[Message, dict[str, None]] = defaultdict(dict)
    kept = without(list(data.series), {label: reasons[label] for label in reasons.keys() - shared})
    negative = Message("series.is_often_negative")
    kept = without(kept, dict.fromkeys(_often_negative(kept), negative))
    if not kept or (flows and all(series.quantity == "population" for series in kept)):
        kept, shared = list(data.series), set(reasons)
        aside.clear()
    notes = [
        Message.warning("series.non_flows", labels=listing(found, 6), reason=reason) for reason, found in aside.items()
    ]
    if doubtful := [label for label in sorted(shared) if folded(label) not in asked]:
        label = doubtful[0]
        notes.append(Message.warning("series.no_other_flow", label=label, reason=reasons[label]))
    return data.then(kept, notes)


@lru_cache(maxsize=65_536)
def _reason(label: str) -> Message | None:
    if names_net(label):
        return Message("series.is_net")
    if names_change(label):
        return Message("series.is_change")
    return Message("series.is_other_event") if names_other_event(label) else None


def _often_negative(members: list[Series]) -> list[str]:
    """The labels of a key that parts the series cleanly into nets and flows."""
    flows = [series for series in members if series.quantity != "population"]
    if not flows or not (np.concatenate([series.values for series in flows]) < 0).any():
        return []
    by_key: dict[str, dict[str, list[Series]]] = defaultdict(lambda: defaultdict(list))
    for series in flows:
        for key, label in series.keys.items():
            by_key[key][label].append(series)
    for by_label in reversed(by_key.values()):
        shares = {label: _negative_share(found) for label, found in by_label.items()}
        nets = [label for label, share in shares.items() if share >= _NET_SHARE]
        gross = sum(share <= _FLOW_SHARE for share in shares.values())
        if nets and gross and len(nets) + gross == len(shares):
            return nets
    return []


def _negative_share(members: list[Series]) -> float:
    values = np.concatenate([series.values for series in members])
    negative = values[values < 0]
    # One or two negative numbers, however often they come, are slips or codes such as -99.
    return len(negative) / np.count_nonzero(np.abs(values) > 0) if len(np.unique(negative)) > 2 else 0.0
