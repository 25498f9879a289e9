"""Files for other codes."""
