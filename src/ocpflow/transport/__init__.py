"""Transport coefficients from a stored run, with their flags and sum rules."""
