"""The offer to allow for infants who were at risk for half the year, made once for a study."""

from collections.abc import Sequence
from functools import partial

from mmsdesk.fitting.findings.infants import HalvedInfantRates, halved_infant_rates
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tr
from mmsdesk.gui.widgets.messages import Banner
from mmsdesk.study.remedies import allow_for_infants
from mmsdesk.study.state import Entry

_LANE = "infants"


class InfantsBanner(Banner):
    """Appears above the plot if some schedules' rate at age 0 is about half that at age 1."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._dismissed = False
        session.opened.connect(self._start_afresh)
        session.changed.connect(self._check)
        self._check()

    def _start_afresh(self) -> None:
        self._dismissed = False
        self.hide()
        self._check()

    def _check(self) -> None:
        entries = self._session.state.entries
        if not self._dismissed:
            self._session.worker.submit(
                _LANE,
                lambda _: halved_infant_rates([entry.job for entry in entries]),
                partial(self._present, entries),
            )

    def _present(self, entries: Sequence[Entry], found: HalvedInfantRates | None) -> None:
        if found is None or self._dismissed:
            self.hide()
            return
        allow = partial(allow_for_infants, entries=[entries[at] for at in found.positions])
        edit = partial(self._session.edit, tr("Allow for Age at the Year's End"), allow)
        self.say(found.note, "pending", {tr("Allow for It"): edit})
        self.buttons[tr("Dismiss")].clicked.connect(self._dismiss)

    def _dismiss(self) -> None:
        self._dismissed = True
