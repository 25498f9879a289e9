"""Pressure series written by other codes."""
