"""The tables of a results folder, built from its small per-point files. docs/outputs.md describes them."""
