"""The ways of measuring the viscosity. Each joins a simulation of the engine to its analysis.

A grid is read through these modules, so they import the engine and the analysis only when a run needs them.
"""
