"""From files and pasted text to a table: bytes to sheets of cells, then cells to columns with roles."""
