"""How the Learn page is saved. It writes no sheets."""

from mmsdesk.study.section import Section
from mmsdesk.study.sections.learn.inputs import LearnInputs

# Format 1 stored each tab as a page, under the name that its field has now.
SECTION = Section(LearnInputs, format_1_pages=["anatomy", "practice", "households"])
