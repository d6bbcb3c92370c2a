"""The comparisons that the user keeps in the workbook."""
