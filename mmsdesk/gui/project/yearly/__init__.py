"""The Project page while it holds a yearly projection of two sexes."""
