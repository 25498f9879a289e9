"""The one place where engine and store meet. Start at `loop.simulate`."""
