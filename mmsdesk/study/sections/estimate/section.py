"""How the Estimate page is saved."""

from mmsdesk.model.ages import AgeGroup
from mmsdesk.study.section import Plain, Section
from mmsdesk.study.sections.estimate.inputs import OWN_FIT, EstimateInputs
from mmsdesk.study.sections.estimate.results import result_sheets


def _from_format_1(pages: Plain) -> Plain:
    """Format 1 stored all the answers side by side, and each schedule by its name."""
    recipe = dict(pages["estimate"])
    inputs: Plain = {"recipe": recipe, "own_fits": {}, "width": recipe.pop("width", 1)}
    for name in ("standard", "add_from"):
        if (recipe.get(name) or "").startswith(OWN_FIT):
            inputs["own_fits"][name] = [recipe.pop(name).removeprefix(OWN_FIT)]
    for name in ("rough", "observed"):
        if (schedule := recipe.pop(name, None)) is not None:
            inputs[name] = [schedule]
    for name in ("profile", "population"):
        if table := recipe.pop(name, None):
            inputs[name] = {**table, "ages": [list(AgeGroup.parse(age)) for age in table["ages"]]}
    return inputs


SECTION = Section(
    EstimateInputs,
    migrations=[_from_format_1],
    format_1_pages=["estimate"],
    result_sheets=result_sheets,
)
