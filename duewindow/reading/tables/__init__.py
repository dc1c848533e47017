"""The second step of reading a table: reads its rows by what its columns were found to hold."""
