"""The structure of a plasma: its configurations, g(r) and S(k)."""
