"""Small edits of XML. minidom keeps prefixes and declarations as they are, which Excel insists on."""

from collections.abc import Sequence
from xml.dom.minidom import Document, Element

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def root_of(document: Document) -> Element:
    assert document.documentElement is not None
    return document.documentElement


def serialised(document: Document) -> bytes:
    return document.toxml("UTF-8", standalone=True)


def children(parent: Element | None, name: str | None = None) -> list[Element]:
    """Return the child elements, or only those of this name, whatever their prefix."""
    nodes = parent.childNodes if parent else []
    return [node for node in nodes if isinstance(node, Element) and name in (None, node.localName)]


def child(parent: Element | None, name: str) -> Element | None:
    return next(iter(children(parent, name)), None)


def text_in(element: Element) -> str:
    return "".join(node.nodeValue or "" for node in element.childNodes)


def append(parent: Element, name: str, /, **attributes: str) -> Element:
    """Add a last child in its parent's namespace."""
    assert parent.ownerDocument is not None
    qualified = f"{parent.prefix}:{name}" if parent.prefix else name
    element = parent.ownerDocument.createElementNS(parent.namespaceURI, qualified)
    for attribute, value in attributes.items():
        element.setAttribute(attribute, value)
    parent.appendChild(element)
    return element


def adopt(parent: Element, element: Element) -> Element:
    """Add a copy of another document's element as the last child."""
    assert parent.ownerDocument is not None
    copy = parent.ownerDocument.importNode(element, True)
    if parent.prefix and not element.prefix:
        copy.setAttribute("xmlns", element.namespaceURI or "")
    parent.appendChild(copy)
    return copy


def put_in_order(element: Element, order: Sequence[str]) -> Element:
    """Move an element before the first of its siblings that the schema has after it."""
    parent, later = element.parentNode, order[order.index(element.localName) + 1 :]
    assert isinstance(parent, Element)
    if following := next((each for each in children(parent) if each.localName in later), None):
        parent.insertBefore(element, following)
    return element


def ensure(parent: Element, name: str, order: Sequence[str]) -> Element:
    """Return the child of this name, which is made if there is none."""
    return child(parent, name) or put_in_order(append(parent, name), order)


def remove(element: Element) -> None:
    assert element.parentNode is not None
    element.parentNode.removeChild(element)
