"""The files that LAMMPS writes: logs, and those of `fix ave/time`."""
