"""The numbers that a schedule can be compared by, in plain words."""

from mmsdesk.analysis.measured import HIGHEST_PEAK, LABOUR_PEAK
from mmsdesk.gui.text import number_text, tr
from mmsdesk.model.components import CLASSIC_NAMES, PARAMETERS
from mmsdesk.model.measures import MEASURES


def plain_measures() -> dict[str, str]:
    """Return the name of each measure and parameter, with those that are most often asked for first."""
    common = {
        LABOUR_PEAK: tr("Age at the labour peak"),
        HIGHEST_PEAK: tr("Age at the highest peak"),
        "gmr": tr("Level of migration (GMR)"),
        "mean_age": tr("Mean age"),
        "x_low": tr("Age at the low point"),
        "x_ret": tr("Age at the retirement peak"),
    }
    rest = {name: tr(each.label) for name, each in MEASURES.items() if name not in common}
    rest |= {name: f"{tr(PARAMETERS[name].label)} ({name})" for name in CLASSIC_NAMES}
    return {**common, **{name: text[0].upper() + text[1:] for name, text in rest.items()}, "e": tr("Error of fit (E)")}


def value_text(value: float, sign: bool = False) -> str:
    """Write a measure to the three digits that a sentence needs."""
    return ("−" if value < 0 else "+" if sign and value else "") + number_text(abs(float(value)), 3)
