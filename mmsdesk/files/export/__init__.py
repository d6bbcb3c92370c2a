"""Write tables as CSV, as workbooks and as clipboard text."""
