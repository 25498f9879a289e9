"""Short-range forces, from a list of cluster pairs."""
