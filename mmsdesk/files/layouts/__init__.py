"""Work out what each row and column of a grid is for."""
