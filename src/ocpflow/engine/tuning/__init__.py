"""The choice of P3M parameters, and the direct sum that checks it."""
