"""Read what one cell says: an age, a number or a heading."""
