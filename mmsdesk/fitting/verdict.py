"""How good a fit is, in a few words."""

from mmsdesk.fitting.result import Fit
from mmsdesk.model.messages import Grade, Message

# The greatest E, in percent, of a close fit and of a fair one.
_CLOSE, _FAIR = 5, 12
# Counts that vary no more than this many times the Poisson variance differ from the curve by chance.
_CHANCE = 1.5


def verdict(fit: Fit | None) -> Message:
    """Judge the fit. None is one that has not been made."""
    if fit is None:
        return Message("verdict.not_fitted")
    if fit.schedule.is_net:
        return Message("verdict.net")
    if fit.curve is None:
        return Message("verdict.failed")
    grades = {warning.grade for warning in fit.warnings}
    if Grade.DO_NOT_USE in grades:
        return Message("verdict.do_not_use")
    if Grade.CHECK_DATA in grades:
        return Message("verdict.check_data")
    if grades:
        return Message("verdict.warning")
    if fit.e <= _CLOSE:
        return Message("verdict.close")
    if fit.schedule.kind == "counts" and fit.dispersion <= _CHANCE:
        return Message("verdict.within_chance")
    return Message("verdict.fair" if fit.e <= _FAIR else "verdict.rough")
