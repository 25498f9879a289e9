"""The pair potential of a real material's ions, and the Yukawa plasma that is nearest to it.

electron_gas.py and pseudo_atom.py solve one atom. ion_potential.py makes a material's potential of its atoms, and joins
it to those of limits.py. matching_yukawa.py fits Γ and κ to that, and lattice.py interpolates the fit between states.
"""
