"""Turn a file's bytes into a grid of cells for each sheet."""
