"""The data table, edited like a spreadsheet."""
