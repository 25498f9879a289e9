"""The communicator, and the slabs of particles that the ranks own."""
