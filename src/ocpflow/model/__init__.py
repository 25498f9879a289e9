"""What is simulated: the state, reduced units, the box, species and a run's settings."""
