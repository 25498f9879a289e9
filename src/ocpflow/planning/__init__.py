"""Automatic settings: time scales, cut-offs and the shear schedule."""
