"""Add the styles of new sheets to a workbook's own, which all keep their numbers."""

import re
from collections.abc import Hashable, Sequence
from xml.dom.minidom import Element

from mmsdesk.files.export.merging.markup import adopt, append, child, children, ensure, remove

_ORDER = (
    "numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs", "tableStyles", "colors",
    "extLst",
)  # fmt: skip
_FIRST_OWN_FORMAT = 164  # Lower numbers are built in.
_STYLE_NUMBER = re.compile(rb'(<(?:c|row) [^>]*?\bs="|<col [^>]*?\bstyle=")(\d+)')


def add_styles(theirs: Element, ours: Element) -> list[int]:
    """Return the number that each of our cell styles has in their list. One that is there already is used."""
    lists = {"fontId": "fonts", "fillId": "fills", "borderId": "borders"}
    numbers = {id: _add_items(theirs, name, children(child(ours, name))) for id, name in lists.items()}
    formats, styles = _add_number_formats(theirs, ours), children(child(ours, "cellXfs"))
    for style in styles:
        for id, moved in numbers.items():
            style.setAttribute(id, str(moved[int(style.getAttribute(id))]))
        pattern = style.getAttribute("numFmtId")
        style.setAttribute("numFmtId", formats.get(pattern, pattern))
    return _add_items(theirs, "cellXfs", styles)


def renumbered(sheet: bytes, styles: Sequence[int]) -> bytes:
    """Give a sheet's cells, rows and columns the new numbers of their styles."""
    return _STYLE_NUMBER.sub(lambda match: b"%s%d" % (match[1], styles[int(match[2])]), sheet)


def _add_items(styles: Element, name: str, items: Sequence[Element]) -> list[int]:
    parent = ensure(styles, name, _ORDER)
    present = children(parent)
    known = {_likeness(each): number for number, each in reversed(list(enumerate(present)))}
    for item in items:
        if _likeness(item) not in known:
            known[_likeness(item)] = len(present)
            present.append(adopt(parent, item))
    parent.setAttribute("count", str(len(present)))
    return [known[_likeness(item)] for item in items]


def _add_number_formats(theirs: Element, ours: Element) -> dict[str, str]:
    parent = ensure(theirs, "numFmts", _ORDER)
    known = {each.getAttribute("formatCode"): each.getAttribute("numFmtId") for each in children(parent)}
    # Conditional formats define theirs in place.
    everywhere = theirs.getElementsByTagNameNS("*", "numFmt")
    free = max([_FIRST_OWN_FORMAT - 1, *(int(each.getAttribute("numFmtId")) for each in everywhere)]) + 1
    moved = {}
    for each in children(child(ours, "numFmts")):
        code = each.getAttribute("formatCode")
        if code not in known:
            known[code], free = str(free), free + 1
            append(parent, "numFmt", numFmtId=known[code], formatCode=code)
        moved[each.getAttribute("numFmtId")] = known[code]
    parent.setAttribute("count", str(len(children(parent))))
    if not children(parent):
        remove(parent)
    return moved


def _likeness(element: Element) -> Hashable:
    attributes = frozenset(each for each in element.attributes.items() if not each[0].startswith("xmlns"))
    return element.localName, attributes, tuple(map(_likeness, children(element)))
