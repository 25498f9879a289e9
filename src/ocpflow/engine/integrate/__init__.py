"""Time steps, sub-steps of close pairs, and thermostats."""
