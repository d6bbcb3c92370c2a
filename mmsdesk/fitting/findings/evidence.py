"""Whether the data hold enough to give a shape."""

import math
from collections.abc import Iterator

from mmsdesk.fitting.target import Target
from mmsdesk.model.messages import Grade, Message

_FEWEST_MOVERS = 50  # For any shape at all.
_MOVERS_PER_PARAMETER = 40  # For a steady one.


def thin_data(target: Target, parameters: int, dispersion: float) -> Iterator[Message]:
    """Judge the data of a fit that leans on nothing. `dispersion` is NaN if it is not known."""
    if target.exposure is not None:
        movers = float(target.y @ target.exposure)
        if movers < _FEWEST_MOVERS and parameters > 1:
            yield Message("fitting.too_few_movers", Grade.DO_NOT_USE, count=math.ceil(movers - 1e-6))
        elif movers < _MOVERS_PER_PARAMETER * parameters:
            yield Message.note("fitting.few_movers", movers=movers, parameters=parameters)
    # The dispersion of rates is about 1 over the population at each age.
    elif target.y @ target.user_weights < _FEWEST_MOVERS * dispersion and parameters > 1:
        yield Message("fitting.too_noisy", Grade.DO_NOT_USE, fewest=_FEWEST_MOVERS)
