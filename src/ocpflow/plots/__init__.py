"""The paper's ten figures, drawn from a results folder. docs/outputs.md describes them."""
