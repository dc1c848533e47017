"""The first step of reading a table: works out what each column holds, and in which unit."""
