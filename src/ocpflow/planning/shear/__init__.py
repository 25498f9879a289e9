"""The rates and times of a shear run, and the model of its response, by which both its schedule and its analysis go."""
