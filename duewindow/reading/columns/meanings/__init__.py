"""What the words of a heading mean, and which field they make a column of."""
