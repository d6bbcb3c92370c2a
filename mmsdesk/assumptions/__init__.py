"""Assumptions for future years: an age pattern times a level, for each series and year."""
