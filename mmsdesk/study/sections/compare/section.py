"""How the Compare page is saved."""

from mmsdesk.study.section import Plain, Section
from mmsdesk.study.sections.compare.inputs import CompareInputs
from mmsdesk.study.sections.compare.results import result_sheets


def _from_format_1(pages: Plain) -> Plain:
    kept = {}
    for name, each in pages["compare"].items():
        national = each["request"].get("national")
        kept[name] = {**each, "nation": None if national is None else [national]}
    return {"kept": kept}


SECTION = Section(
    CompareInputs,
    migrations=[_from_format_1],
    format_1_pages=["compare"],
    result_sheets=result_sheets,
)
