"""The table of regions, the choices made about it, and its projection."""
