"""The labels of marked points, placed so that they stay in the pane and clear of each other."""

from collections.abc import Iterator, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF

from mmsdesk.model.arrays import Floats

_ROWS = 4  # How many lines from its point a label may move.


def place_labels(
    points: Sequence[QPointF],
    sizes: Sequence[QSizeF],
    below: Sequence[bool],
    pane: QRectF,
    avoid: tuple[Floats, Floats],
) -> list[QRectF]:
    """Give each label the nearest box that covers no point and no earlier label, or else the least.

    Where it can, it also leaves uncovered the places in `avoid`, such as those along a curve.
    """
    x, y = avoid
    boxes: list[QRectF] = []
    for point, size, under in zip(points, sizes, below, strict=True):
        reach = 0.35 * size.height()
        taken = [*boxes, *(QRectF(each.x() - reach, each.y() - reach, 2 * reach, 2 * reach) for each in points)]
        best, least = QRectF(), float("inf")
        for box in _candidates(point, size, under, pane):
            covered = sum((part := box & other).width() * part.height() for other in taken)
            covered += bool(np.any((box.left() < x) & (x < box.right()) & (box.top() < y) & (y < box.bottom())))
            if covered < least:
                best, least = box, covered
            if not covered:
                break
        boxes.append(best)
    return boxes


def _candidates(point: QPointF, size: QSizeF, below: bool, pane: QRectF) -> Iterator[QRectF]:
    aside = size.width() / 2 + 0.3 * size.height()
    for row in range(_ROWS):
        rise = (1.05 + 1.05 * row) * size.height()
        for down in (rise, -rise) if below else (-rise, rise):
            for across in (0.0, aside, -aside):
                box = QRectF(QPointF(), size)
                box.moveCenter(point + QPointF(across, down))
                box.moveLeft(max(pane.left(), min(box.left(), pane.right() - box.width())))
                box.moveTop(max(pane.top(), min(box.top(), pane.bottom() - box.height())))
                yield box
