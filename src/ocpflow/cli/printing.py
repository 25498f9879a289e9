"""How the commands print values and tables."""

from ocpflow.model.formatting import with_error

__all__ = ["table", "with_error"]


def table(title: str, rows: dict[str, str], flags: tuple[str, ...]) -> str:
    """Lay out a title, one labelled row a line, and then the flags."""
    lines = [title, *(f"{label:<25}{text}" for label, text in rows.items())]
    return "\n".join(lines + ([f"flag: {flag}" for flag in flags] or ["no flags"]))
