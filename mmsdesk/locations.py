"""Where the files that come with the program are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_INSTALLED = (_PACKAGE / "resources").is_dir()

# A wheel and the frozen program hold these inside the package. A checkout has them beside it.
RESOURCES = _PACKAGE / "resources" if _INSTALLED else _PACKAGE.parent / "resources"
MANUAL = RESOURCES / "manual" if _INSTALLED else _PACKAGE.parent / "docs"
