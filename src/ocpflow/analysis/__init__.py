"""From stored series to transport coefficients. Imports neither the engine nor MPI."""
