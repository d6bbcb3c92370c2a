"""How the Project page is saved."""

from mmsdesk.model.messages import Message
from mmsdesk.study.section import Plain, Section
from mmsdesk.study.sections.project.inputs import ProjectInputs
from mmsdesk.study.sections.project.regions_sheet import REGIONS_SHEET
from mmsdesk.study.sections.project.results import result_sheets
from mmsdesk.study.sections.project.yearly_sheet import INPUTS_SHEET


def _from_format_1(pages: Plain) -> Plain:
    """Format 1 stored a modelled flow as its two regions, its schedule's name and its GMR."""
    modelled = [
        [[origin, destination], [None if name is None else [name], gmr]]
        for origin, destination, name, gmr in pages["project"].get("modelled", ())
    ]
    return {**pages["project"], "modelled": modelled}


SECTION = Section(
    ProjectInputs,
    migrations=[_from_format_1],
    format_1_pages=["project"],
    input_sheets=[REGIONS_SHEET, INPUTS_SHEET],
    result_sheets=result_sheets,
    descriptions={
        "Regions": Message("guide.regions"),
        "Projection inputs": Message("guide.projection_inputs"),
        "Projection, summary": Message("guide.projection_summary"),
        "Projection, components": Message("guide.projection_components"),
        "Projection, side by side": Message("guide.projection_variants"),
        "Projection, last year": Message("guide.projection_last_year"),
        "Flows": Message("guide.flows"),
        "Life table": Message("guide.life_table"),
        "Expectancy": Message("guide.expectancy"),
        "Reproduction": Message("guide.reproduction"),
        "Projection": Message("guide.projection"),
        "Stable": Message("guide.stable"),
        "Zero growth": Message("guide.zero_growth"),
        "Scenarios": Message("guide.scenarios"),
    },
)
