"""Reasons not to trust a run: flags, sum rules and sampling."""
