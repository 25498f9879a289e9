"""Real matter: materials by name, typed units, ionisation and screening."""
