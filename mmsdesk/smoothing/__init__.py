"""Single-year rates that follow the data: the best estimate, and the smoothers of our peers."""
