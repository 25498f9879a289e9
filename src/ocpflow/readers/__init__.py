"""Pressure series written by other codes: CSV, LAMMPS and GROMACS."""
