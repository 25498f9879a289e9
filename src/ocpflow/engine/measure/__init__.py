"""What a run measures besides the stress."""
