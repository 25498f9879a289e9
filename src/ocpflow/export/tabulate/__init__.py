"""What `ocpflow tabulate` writes: tables over density and temperature, their map, and the formulas as code."""
