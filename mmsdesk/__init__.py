"""Model migration schedules: read them from a spreadsheet, fit them, and get the results as pandas frames."""

from typing import TYPE_CHECKING, Any

from mmsdesk.version import __version__

if TYPE_CHECKING:
    from mmsdesk.api import (
        Fit,
        InputError,
        Schedule,
        assume,
        curves,
        estimate_net,
        estimate_residual,
        fit,
        fit_many,
        project,
        read,
        results,
        smooth,
    )

__all__ = [
    "Fit",
    "InputError",
    "Schedule",
    "__version__",
    "assume",
    "curves",
    "estimate_net",
    "estimate_residual",
    "fit",
    "fit_many",
    "project",
    "read",
    "results",
    "smooth",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that worker processes and the window import only what they need.
    if name not in __all__:
        raise AttributeError(f"module 'mmsdesk' has no attribute {name!r}")
    from mmsdesk import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return list(__all__)
