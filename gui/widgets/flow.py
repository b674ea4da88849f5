"""A row of controls that goes on in a further row when the width runs out."""

from collections.abc import Iterator

from PySide6.QtCore import QEvent, QPoint, QRect, QSize, Qt
from PySide6.QtWidgets import QSizePolicy, QWidget


class Flow(QWidget):
    def __init__(self, *controls: QWidget, spacing: int = 8) -> None:
        super().__init__()
        self._spacing = spacing
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        for control in controls:
            control.setParent(self)

    def sizeHint(self) -> QSize:
        return QSize(0, max((box.bottom() + 1 for _, box in self._places()), default=0))

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest, QEvent.Type.Show):
            for control, box in self._places():
                control.setGeometry(box)
            self.updateGeometry()
        return super().event(event)

    def _places(self) -> Iterator[tuple[QWidget, QRect]]:
        children = self.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
        sizes = {
            each: each.sizeHint().expandedTo(each.minimumSize()).boundedTo(each.maximumSize())
            for each in children
            if each.isVisibleTo(self) and not each.isWindow()
        }
        left, top, height = 0, 0, max((size.height() for size in sizes.values()), default=0)
        for control, size in sizes.items():
            if left and left + size.width() > self.width():
                left, top = 0, top + height + 4
            yield control, QRect(QPoint(left, top + (height - size.height()) // 2), size)
            left += size.width() + self._spacing
