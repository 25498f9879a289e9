"""The pair potentials, and their split between pairs and mesh."""
