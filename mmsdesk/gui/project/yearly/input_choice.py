"""Where one input of the yearly projection comes from."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from mmsdesk.assumptions.past import Past
from mmsdesk.files.views.yearly import YearlyView
from mmsdesk.gui.importing.table_source import TableSource
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import in_words, tooltip, tr
from mmsdesk.gui.widgets.inputs import Choice
from mmsdesk.projection.yearly.kinds import INPUTS, REQUIRED, Input
from mmsdesk.projection.yearly.table import InputTable
from mmsdesk.study.opening import Import
from mmsdesk.study.sections.project.inputs import ProjectInputs, change_yearly
from mmsdesk.study.sections.project.links import parts_for
from mmsdesk.study.sections.project.yearly_inputs import Link, YearlyInputs

TABLE, NOT_USED, OPEN, PASTE, REVIEW = "table", "not used", "open", "paste", "review"


class InputChoice(Choice):
    """Lists the input's possible sources, and then the ways of getting another."""

    def __init__(self, page: QWidget, session: Session, input: Input) -> None:
        super().__init__(in_words(INPUTS[input]))
        self._session, self._input = session, input
        self._current: str | Link = NOT_USED
        self.source = TableSource(page, session, YearlyView(input), tr("Open: {0}").format(self.accessibleName()))
        self.source.imported.connect(self._take_in)
        self.chosen.connect(self._act)

    def present(self, yearly: YearlyInputs, past: Past | None, variants: tuple[str, ...]) -> None:
        input, own = self._input, yearly.sources.get(self._input)
        options: dict[str | Link, str] = {}
        if input in yearly.table.inputs:
            options[TABLE] = own.title if own else tr("The table")
        parts = parts_for(past, input) if past else []
        links = [Link(part, each) for part in parts for each in (None, *(variants if len(variants) > 1 else ()))]
        for link in (*links, *filter(None, [yearly.links.get(input)])):
            options[link] = ", ".join(filter(None, (tr("Assume"), link.part, link.variant)))
        is_used = input in yearly.used
        if input not in REQUIRED or not is_used:
            options[NOT_USED] = tr("Missing") if input in REQUIRED else tr("None")
        options |= {OPEN: tr("Open a File…"), PASTE: tr("Paste from Excel")}
        if own and own.path:
            options[REVIEW] = tr("Read the File Again…")
        self._current = yearly.links.get(input, TABLE) if is_used else NOT_USED
        self.set_options(options)
        self.set_value(self._current)
        self.setToolTip(tooltip(options[self._current]))

    def _act(self, chosen: str | Link) -> None:
        self.set_value(self._current)  # Until the edit has been made.
        if chosen == OPEN:
            self.source.choose_file()
        elif chosen == PASTE:
            self.source.paste()
        elif chosen == REVIEW:
            yearly = ProjectInputs.of(self._session.state).yearly
            if yearly and (own := yearly.sources[self._input]).path:
                self.source.open(Path(own.path), own.options, review=True)
        else:
            link, is_used = chosen if isinstance(chosen, Link) else None, chosen != NOT_USED
            self._session.edit(
                tr("Change an Input"),
                lambda state: change_yearly(state, lambda yearly: yearly.with_choice(self._input, link, is_used)),
            )

    def _take_in(self, found: Import[InputTable]) -> None:
        def change(yearly: YearlyInputs) -> YearlyInputs:
            return yearly.with_own_file(self._input, found.content, found.source)

        self._session.edit(tr("Open an Input"), lambda state: change_yearly(state, change))
