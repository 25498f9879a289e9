"""Protocols and grids: from the files that users write to the settings of each run."""

from ocpflow.config.protocols import chosen_settings, settings_for

__all__ = ["chosen_settings", "settings_for"]
