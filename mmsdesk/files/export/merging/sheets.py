"""Replace one sheet's cells, and keep what the user has put on top of them."""

import re
from collections.abc import Collection
from xml.dom.minidom import Document, Element, parseString

from mmsdesk.files.export.merging.markup import (
    RELATIONSHIPS,
    adopt,
    child,
    children,
    ensure,
    put_in_order,
    root_of,
    serialised,
)

_ORDER = (
    "sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetData", "sheetCalcPr", "sheetProtection",
    "protectedRanges", "scenarios", "autoFilter", "sortState", "dataConsolidate", "customSheetViews", "mergeCells",
    "phoneticPr", "conditionalFormatting", "dataValidations", "hyperlinks", "printOptions", "pageMargins", "pageSetup",
    "headerFooter", "rowBreaks", "colBreaks", "customProperties", "cellWatches", "ignoredErrors", "smartTags",
    "drawing", "legacyDrawing", "legacyDrawingHF", "drawingHF", "picture", "oleObjects", "controls", "webPublishItems",
    "tableParts", "extLst",
)  # fmt: skip
_KEPT = (
    "sheetProtection", "protectedRanges", "scenarios", "conditionalFormatting", "hyperlinks", "drawing",
    "legacyDrawing", "picture", "extLst",
)  # fmt: skip
_CELLS_START = re.compile(rb"<(\w+:)?sheetData\b[^>]*>")
_NO_CELLS = b"<sheetData/>"


def with_their_additions(ours: bytes, theirs: bytes | None, is_active: bool) -> tuple[bytes, Collection[str]]:
    """Return our sheet with their drawings, comments, links and rules, and the ids of the links that those use."""
    (frame, cells), ids = _without_cells(ours), set[str]()
    root = root_of(frame)
    for view in children(child(root, "sheetViews")):
        # With two sheets selected, whatever is typed would go into both.
        view.setAttribute("tabSelected", "1" if is_active else "0")
    if theirs is not None:
        old = root_of(_without_cells(theirs)[0])
        own = {each.localName for each in children(root)}
        for element in children(old):
            if element.localName in _KEPT and element.localName not in own:
                put_in_order(adopt(root, element), _ORDER)
                ids |= _link_ids(element)
        if colour := child(child(old, "sheetPr"), "tabColor"):
            properties = ensure(root, "sheetPr", _ORDER)
            put_in_order(adopt(properties, colour), ("tabColor", "outlinePr", "pageSetUpPr"))
        for name, value in old.attributes.items():
            if (name.startswith("xmlns:") or name.endswith(":Ignorable")) and not root.hasAttribute(name):
                root.setAttribute(name, value)
    return serialised(frame).replace(_NO_CELLS, cells, 1), ids


def _without_cells(xml: bytes) -> tuple[Document, bytes]:
    """Parse all but the cells, of which there may be millions. Return those as they are."""
    start = _CELLS_START.search(xml)
    assert start is not None
    prefix = start[1] or b""
    end = start.end() if start[0].endswith(b"/>") else xml.index(b">", xml.rindex(b"</%ssheetData" % prefix)) + 1
    return parseString(xml[: start.start()] + b"<%ssheetData/>" % prefix + xml[end:]), xml[start.start() : end]


def _link_ids(element: Element) -> set[str]:
    every = (element, *element.getElementsByTagName("*"))
    return {value for each in every for (space, _), value in each.attributes.itemsNS() if space == RELATIONSHIPS}
