"""How the Assume page is saved."""

from mmsdesk.model.messages import Message
from mmsdesk.study.section import Section
from mmsdesk.study.sections.assume.inputs import AssumeInputs
from mmsdesk.study.sections.assume.results import result_sheets

SECTION = Section(
    AssumeInputs,
    result_sheets=result_sheets,
    descriptions={
        "Assumed, method": Message("assumptions.sheet_method"),
        "Assumed, given": Message("assumptions.sheet_given"),
        "Assumed, totals": Message("assumptions.sheet_totals"),
        "Assumed, migrants": Message("assumptions.sheet_migrants"),
        "Assumed, rates": Message("assumptions.sheet_rates"),
        "Assumed, net": Message("assumptions.sheet_net"),
    },
)
