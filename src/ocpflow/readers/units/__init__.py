"""The units that files state or imply."""
