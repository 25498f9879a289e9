"""Viscosity from a flow that is driven: homogeneous shear and reverse non-equilibrium MD."""
