"""A results folder, its replicas, and the shipped values that `lookup` serves."""
