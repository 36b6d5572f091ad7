"""From the text of a file to typed values: syntax, expressions, and a validator for each annotation."""
