"""What the window does with something that has been read: show it, review it or take it in."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from PySide6.QtWidgets import QMessageBox, QWidget

from mmsdesk.files.export.replacing import Stamp
from mmsdesk.files.options import NO_OPTIONS
from mmsdesk.files.views.regions import is_regional
from mmsdesk.files.views.schedules import SCHEDULES
from mmsdesk.files.views.view import View
from mmsdesk.files.views.yearly_recognition import is_yearly
from mmsdesk.gui.document.loading import Workbook
from mmsdesk.gui.importing.model_names import model_names
from mmsdesk.gui.session import Session
from mmsdesk.gui.storage import remember_file
from mmsdesk.gui.text import in_words, tr
from mmsdesk.gui.widgets.messages import Banner, tell_all
from mmsdesk.study import opening
from mmsdesk.study.opening import Import
from mmsdesk.study.study import Study

if TYPE_CHECKING:
    from mmsdesk.gui.importing.dialog import ImportDialog


class OpenDocuments(Protocol):
    """What the importer needs of the window's documents."""

    def show(
        self,
        study: Study,
        path: Path | None = None,
        known: Stamp | None = None,
        saved: bool = True,
    ) -> None: ...

    def reload(self, path: Path | None = None, review: bool = False) -> None: ...

    def note_source(self) -> None: ...

    def show_notes(self) -> None: ...


class Importer:
    def __init__(
        self,
        documents: OpenDocuments,
        window: QWidget,
        session: Session,
        banner: Banner,
    ) -> None:
        self._documents, self._window, self._session, self._banner = (
            documents,
            window,
            session,
            banner,
        )

    def arrived(self, found: Study | Workbook | Import[Any]) -> None:
        """Show something in place of the open study, after a review if it needs one."""
        if isinstance(found, Study):
            self._documents.show(found)
        elif isinstance(found, Workbook):
            self._show_workbook(found)
        elif found.clean:
            self._show_import(found)
        else:
            self._review(found, partial(self._show_import, reviewed=True))

    def take_in(self, found: Import[Any], review: bool = False, reviewed: bool = False) -> None:
        """Replace the open study's schedules, or its table of regions, as an edit."""
        if review or found.examination.problem:
            self._review(found, partial(self.take_in, reviewed=True))
        elif found.view is not SCHEDULES:
            self._take_in_regions(found, reviewed)
        else:
            self._take_in_schedules(found, reviewed)

    def _take_in_schedules(self, found: Import[Any], reviewed: bool) -> None:
        new = opening.new_study(found).state
        self._session.edit(tr("Reload"), lambda old: opening.reloaded(old, new))
        self._documents.note_source()
        if reviewed and self._offer_population(found):
            return
        counted = sum(each.schedule.population is not None for each in new.entries)
        imported = tr("Imported {0} schedules from {1}, {2} with a population.")
        text = imported if reviewed else tr("Reloaded {0} schedules from {1}.")
        choices = {tr("Import Notes"): self._documents.show_notes} if new.source.notes else {}
        self._banner.say(
            text.format(len(new.entries), found.title, counted),
            "ok" if found.clean or reviewed else "warning",
            choices,
        )

    def _take_in_regions(self, found: Import[Any], reviewed: bool) -> None:
        self._session.edit(
            tr("Reload"),
            lambda old: opening.with_regions(old, found.content, found.source),
        )
        self._documents.note_source()
        text = tr("Reloaded the table of regions from {0}.").format(found.title)
        self._banner.say(text, "ok" if found.clean or reviewed else "warning")

    def _review(self, found: Import[Any], then: Callable[[Import[Any]], None]) -> "ImportDialog":
        from mmsdesk.gui.importing.dialog import (
            ImportDialog,
        )  # It has a plot, which is slow to import.

        kinds: dict[View[Any], str] = {}
        if found.view is not SCHEDULES or is_regional(found.cells, found.options) or is_yearly(found.cells, NO_OPTIONS):
            kinds = {**model_names(), SCHEDULES: tr("Schedules")}
        dialog = ImportDialog(self._window, self._session.worker, found, kinds)
        dialog.imported.connect(then)
        dialog.open()
        return dialog

    def _offer_population(self, found: Import[Any]) -> bool:
        if lacks := all(each.kind == "proportions" for each in found.content):
            text = tr(
                "These are migrants without a population, so their age profile is fitted, and not rates.",
            )
            self._banner.say(
                text,
                "pending",
                {tr("Add Population…"): partial(self._add_population, found)},
            )
        return lacks

    def _add_population(self, found: Import[Any]) -> None:
        dialog = self._review(found, partial(self.take_in, reviewed=True))
        if len(found.cells.grids) == 1:  # Else it may well be on another sheet.
            dialog.choices.ask_population_file()

    def _show_import(self, found: Import[Any], reviewed: bool = False) -> None:
        study = opening.new_study(found)
        source = study.state.source
        # Choices made in the dialog are work worth keeping.
        self._documents.show(study, saved=not (reviewed and found.options != NO_OPTIONS))
        if found.path:
            remember_file(found.path)
        if found.view is not SCHEDULES:
            return  # The Project page shows its notes.
        if not self._offer_population(found) and source.notes and not reviewed:
            review = partial(self._documents.reload, review=True)
            change = {tr("Change…"): review} if found.path else {}
            self._banner.say(
                "\n".join(map(in_words, source.notes)),
                "pending",
                {tr("Read All"): self._documents.show_notes, **change},
            )

    def _show_workbook(self, found: Workbook) -> None:
        remember_file(found.path)
        self._documents.show(found.study, found.path, found.stamp)
        if found.problems:
            text = tr("{0} is open, but some of its cells could not be used.").format(
                found.path.name,
            )
            tell_all(self._window, (text, *found.problems), QMessageBox.Icon.Warning)
