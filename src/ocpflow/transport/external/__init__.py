"""The viscosity of another code's pressure series."""
