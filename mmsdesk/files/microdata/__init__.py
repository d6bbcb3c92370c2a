"""Files with a row for each person: recognising them, and adding them up by age."""
