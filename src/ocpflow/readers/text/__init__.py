"""Tables of text: their delimiters, headings and titles."""
