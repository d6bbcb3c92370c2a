"""The fits from before a change, which stay in view, greyed, until the new ones arrive."""

from PySide6.QtCore import QObject

from mmsdesk.fitting.result import Fit
from mmsdesk.gui.session import Session
from mmsdesk.study.state import Entry


class EarlierFits(QObject):
    """For painting only. The study does not know these fits, so nothing can save or export them."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._study, self._state = session, session.study, session.state
        self._fits: dict[int, Fit] = {}
        session.changed.connect(self._follow)

    @classmethod
    def of(cls, session: Session) -> "EarlierFits":
        """Return the one that all the widgets of a session share."""
        return session.findChild(cls) or cls(session)

    def fit(self, entry: Entry | None) -> Fit | None:
        """Return the last fit of a schedule that waits for a new one."""
        self._follow()
        return None if entry is None or self._study.fit(entry) else self._fits.get(entry.id)

    def _follow(self) -> None:
        study, state = self._session.study, self._session.state
        if study is not self._study:
            self._fits = {}
        elif state is not self._state:
            last = self._fits | {each.id: fit for each in self._state.entries if (fit := study.fit(each))}
            self._fits = {each.id: last[each.id] for each in study.pending() if each.id in last}
        self._study, self._state = study, state
