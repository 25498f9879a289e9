"""Long-range forces, from a mesh that is spread over the ranks."""
