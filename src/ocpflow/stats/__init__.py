"""Spectra, the Green-Kubo estimator and fits. Nothing here knows about plasmas."""
