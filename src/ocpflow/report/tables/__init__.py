"""The tables of a results folder, as CSV, Markdown and LaTeX."""
