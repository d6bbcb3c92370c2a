"""The list of pages and commands, which the window, the command line and the workbook all follow.

A line's name leads to its code, which is imported only when it is needed:

- the page is the class `NamePage` in `gui/name/page.py`;
- its section is `SECTION` in `study/sections/name/section.py`;
- the command is `add_arguments` and `run` in `cli/name.py`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from mmsdesk.study.section import Section


class Feature(NamedTuple):
    """A page of the window, a command, or both."""

    title: str = ""  # The page's title. Without one, there is no page.
    command: str = ""  # The command's purpose, for --help. Without one, there is no command.
    manual: str = ""  # The page of the manual, if that has another name.
    has_section: bool = True
    # The page shows the list of schedules, and gives way to the start page while there are none.
    needs_schedules: bool = False
    # The page has data of its own, so a study with no imported schedules opens on it.
    has_own_data: bool = False


REGISTRY = {
    "read": Feature(command="print the schedules that a file holds"),
    # The inputs of the Fit page are the study's entries, so it needs no section.
    "fit": Feature(
        "Fit",
        "fit every schedule in a file",
        manual="fitting",
        has_section=False,
        needs_schedules=True,
    ),
    "smooth": Feature(command="print the best estimate of their rates by single year"),
    "compare": Feature("Compare", "compare them", needs_schedules=True),
    "estimate": Feature("Estimate", "make a schedule from little data"),
    "assume": Feature("Assume", "make rates and migrants for future years"),
    "project": Feature(
        "Project",
        "project a population by region, year by year or after Rogers",
        has_own_data=True,
    ),
    "learn": Feature("Learn"),
}


def pages() -> dict[str, Feature]:
    """Return the window's pages by name, in order."""
    return {name: each for name, each in REGISTRY.items() if each.title}


def commands() -> dict[str, str]:
    """Return the purpose of each command, by name."""
    return {name: each.command for name, each in REGISTRY.items() if each.command}


def sections() -> "dict[str, Section[Any]]":
    """Import the pages' sections, and return them by name."""
    names = (name for name, each in pages().items() if each.has_section)
    return {name: import_module(f"mmsdesk.study.sections.{name}.section").SECTION for name in names}
