"""Put the sheets of a draft in place of their namesakes in an existing workbook."""

import re
from collections.abc import Collection, Mapping, Sequence
from xml.dom.minidom import Element
from zipfile import ZipFile

from mmsdesk.files.export.book import Draft
from mmsdesk.files.export.merging.markup import RELATIONSHIPS, adopt, append, child, children, ensure, remove
from mmsdesk.files.export.merging.parts import PACKAGE, Content, Parts
from mmsdesk.files.export.merging.sheets import with_their_additions
from mmsdesk.files.export.merging.styles import add_styles, renumbered

_ORDER = (
    "fileVersion", "fileSharing", "workbookPr", "workbookProtection", "bookViews", "sheets", "functionGroups",
    "externalReferences", "definedNames", "calcPr", "oleSize", "customWorkbookViews", "pivotCaches", "smartTagPr",
    "smartTagTypes", "webPublishing", "fileRecoveryPr", "webPublishObjects", "extLst",
)  # fmt: skip
# These belong to a sheet's layout, and are renewed with it.
_LAYOUT_NAMES = ("_xlnm._FilterDatabase", "_xlnm.Print_Area", "_xlnm.Print_Titles")
# A sheet links to these without naming them.
_UNNAMED_LINKS = ("comments", "threadedComment")
_STORED_RESULT = re.compile(rb"(</f>|<f [^>]*/>)<v>[^<]*</v>")


def merged(archive: ZipFile, draft: Draft, obsolete: Collection[str]) -> Draft:
    """Return the workbook with the draft's sheets, and without the `obsolete` ones.

    A new sheet follows the one before it in the draft. Every formula is worked out again when the workbook is opened.
    """
    merge = _Merge(Parts.of_archive(archive), Parts(draft.parts))
    return Draft(*merge.run(draft.sheets, obsolete), draft.bodies)


class _Merge:
    def __init__(self, theirs: Parts, ours: Parts) -> None:
        self._theirs, self._ours = theirs, ours
        self._book_part, self._own_book_part = (_required(each, PACKAGE, "officeDocument") for each in (theirs, ours))
        self._book, self._own_book = theirs.edit(self._book_part), ours.edit(self._own_book_part)
        self._sheets = ensure(self._book, "sheets", _ORDER)

    def run(self, sheets: Mapping[str, str], obsolete: Collection[str]) -> tuple[dict[str, Content], dict[str, str]]:
        theirs, book = self._theirs, self._book_part
        reached, order_before = theirs.reachable(), self._order()
        own_styles = self._ours.edit(_required(self._ours, self._own_book_part, "styles"))
        styles = add_styles(theirs.edit(_required(theirs, book, "styles")), own_styles)

        for element in children(self._sheets):
            if element.getAttribute("name") in obsolete:
                theirs.unlink(book, [element.getAttributeNS(RELATIONSHIPS, "id")])
                remove(element)
        active = self._active_sheet(order_before)
        placed = {name: self._place(name, part, styles, name == active) for name, part in sheets.items()}
        for view in children(child(self._book, "bookViews")):
            view.setAttribute("activeTab", str(self._order().index(active)))
            view.setAttribute("firstSheet", "0")
        self._renew_names(order_before, sheets)
        self._copy_properties()
        # The chain lists cells that may have gone. A spreadsheet makes it again.
        theirs.unlink(book, (link.id for link in theirs.links(book) if link.kind == "calcChain"))
        ensure(self._book, "calcPr", _ORDER).setAttribute("fullCalcOnLoad", "1")
        self._forget_results()
        theirs.drop(reached - theirs.reachable())
        return theirs.finished(), placed

    def _forget_results(self) -> None:
        """LibreOffice ignores the call to work formulas out again, unless they have no stored result."""
        application = self._theirs.linked(PACKAGE, "extended-properties")
        if application and b"LibreOffice" in self._theirs.read(application):
            for link in self._theirs.links(self._book_part):
                if link.kind == "worksheet" and link.target:
                    self._theirs.write(link.target, _STORED_RESULT.sub(rb"\1", self._theirs.read(link.target)))

    def _order(self) -> list[str]:
        return [each.getAttribute("name") for each in children(self._sheets)]

    def _active_sheet(self, order_before: Sequence[str]) -> str:
        """Return the sheet that the workbook opens on: the same one, unless it has gone."""
        view = child(child(self._book, "bookViews"), "workbookView")
        before = order_before[min(int((view and view.getAttribute("activeTab")) or 0), len(order_before) - 1)]
        shown = [each.getAttribute("name") for each in children(self._sheets) if _is_visible(each)]
        return before if before in shown else next(iter(shown or self._order()))

    def _place(self, name: str, own_part: str, styles: Sequence[int], is_active: bool) -> str:
        """Put one sheet into their package, and return its part."""
        theirs, xml = self._theirs, renumbered(self._ours.read(own_part), styles)
        if element := next((each for each in children(self._sheets) if each.getAttribute("name") == name), None):
            id = element.getAttributeNS(RELATIONSHIPS, "id")
            part = next(link.target for link in theirs.links(self._book_part) if link.id == id)
            assert part is not None
            xml, used = with_their_additions(xml, theirs.read(part), is_active)
            unused = (link.id for link in theirs.links(part) if link.id not in used and link.kind not in _UNNAMED_LINKS)
            theirs.unlink(part, unused)
        else:
            xml, _ = with_their_additions(xml, None, is_active)
            part = theirs.add(own_part, xml, self._ours.content_type(own_part))
            self._list_sheet(name, theirs.link(self._book_part, "worksheet", part))
        for link in self._ours.links(own_part):
            assert link.target is not None
            id = theirs.link(part, link.kind, self._copy(link.target))
            xml = xml.replace(f'<{link.kind} r:id="{link.id}"'.encode(), f'<{link.kind} r:id="{id}"'.encode())
        theirs.write(part, xml)
        return part

    def _list_sheet(self, name: str, link: str) -> None:
        number = max((int(each.getAttribute("sheetId")) for each in children(self._sheets)), default=0) + 1
        element = append(self._sheets, "sheet", name=name, sheetId=str(number))
        own_sheets = children(child(self._own_book, "sheets"))
        position = [each.getAttribute("name") for each in own_sheets].index(name)
        own, after = own_sheets[position], own_sheets[position - 1].getAttribute("name")
        following = children(self._sheets)[self._order().index(after) + 1 if position else 0]
        if following is not element:
            self._sheets.insertBefore(element, following)
        if not _is_visible(own):
            element.setAttribute("state", own.getAttribute("state"))
        if self._book.getAttribute("xmlns:r") != RELATIONSHIPS:
            element.setAttribute("xmlns:r", RELATIONSHIPS)
        element.setAttributeNS(RELATIONSHIPS, "r:id", link)

    def _copy(self, own_part: str) -> str:
        """Copy a drawing or a chart with all that it links to."""
        part = self._theirs.add(own_part, self._ours.read(own_part), self._ours.content_type(own_part))
        for link in self._ours.links(own_part):
            assert link.target is not None
            self._theirs.link(part, link.kind, self._copy(link.target), link.id)
        return part

    def _renew_names(self, order_before: Sequence[str], sheets: Collection[str]) -> None:
        """A name that is local to a sheet refers to it by position."""
        order, names = self._order(), ensure(self._book, "definedNames", _ORDER)
        for element in children(names):
            if element.hasAttribute("localSheetId"):
                sheet = order_before[int(element.getAttribute("localSheetId"))]
                if sheet not in order or (sheet in sheets and element.getAttribute("name") in _LAYOUT_NAMES):
                    remove(element)
                else:
                    element.setAttribute("localSheetId", str(order.index(sheet)))
        own_order = [each.getAttribute("name") for each in children(child(self._own_book, "sheets"))]
        for element in children(child(self._own_book, "definedNames")):
            sheet = own_order[int(element.getAttribute("localSheetId"))]
            adopt(names, element).setAttribute("localSheetId", str(order.index(sheet)))
        if not children(names):
            remove(names)

    def _copy_properties(self) -> None:
        """Set our custom properties, and keep theirs."""
        if (own_part := self._ours.linked(PACKAGE, "custom-properties")) is None:
            return
        if (part := self._theirs.linked(PACKAGE, "custom-properties")) is None:
            self._theirs.link(PACKAGE, "custom-properties", self._copy(own_part))
            return
        root, own = self._theirs.edit(part), self._ours.edit(own_part)
        for element in children(own):
            for namesake in children(root):
                if namesake.getAttribute("name") == element.getAttribute("name"):
                    remove(namesake)
            number = max((int(each.getAttribute("pid")) for each in children(root)), default=1) + 1
            copy = adopt(root, element)
            copy.setAttribute("pid", str(number))
            if root.getAttribute("xmlns:vt") != own.getAttribute("xmlns:vt"):
                copy.setAttribute("xmlns:vt", own.getAttribute("xmlns:vt"))


def _required(parts: Parts, source: str, kind: str) -> str:
    if (part := parts.linked(source, kind)) is None:
        raise LookupError(kind)
    return part


def _is_visible(sheet: Element) -> bool:
    return sheet.getAttribute("state") in ("", "visible")
