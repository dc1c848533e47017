"""Gets the rows of cells out of a CSV file or a workbook."""
