"""The simulation that each method runs."""
