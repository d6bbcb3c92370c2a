"""The Assume page."""
