"""What `ocpflow bench` times and calibrates."""
