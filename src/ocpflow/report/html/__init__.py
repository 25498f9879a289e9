"""The one-page HTML report of a results folder."""
