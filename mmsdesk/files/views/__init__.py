"""The kinds of table that can be read. Each is a view of the reader's values by keys and age."""
