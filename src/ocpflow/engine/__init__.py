"""Molecular dynamics. Opens no file."""
