"""The kernel smoother, under the name by which the Fit plot imports it."""

from mmsdesk.smoothing.kernel import smooth

__all__ = ["smooth"]
