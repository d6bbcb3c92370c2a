"""Warnings and notes about a fit, by what they concern. docs/warnings.md gives the thresholds."""
