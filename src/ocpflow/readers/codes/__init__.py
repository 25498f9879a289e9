"""One reader for each MD code."""
