"""Turn a grid and its layout into values by keys and age."""
