"""Where the engine meets the store: jobs, resuming, signals, progress and status."""
