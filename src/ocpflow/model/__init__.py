"""What is simulated: units, the potential and its split, settings, physical units and costs."""
