"""Each transport coefficient: how it is measured, and how it reaches the infinite system."""
