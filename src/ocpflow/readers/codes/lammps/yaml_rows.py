"""The rows of LAMMPS's YAML output."""


def yaml_cells(line: str) -> list[str]:
    """Split a line of LAMMPS's YAML, which is `keywords: ['Step', 'Pxy', ]` or `- [0, 1.5, ]`.

    A YAML parser would need the whole document, which a killed job leaves unfinished and a log interrupts.
    """
    inside = line.partition("[")[2].rstrip().removesuffix("]")
    return [cell for item in inside.split(",") if (cell := item.strip(" \t'\""))]


def is_yaml_cut(line: str) -> bool:
    """Tell whether a row of YAML stops before its closing bracket."""
    return not line.rstrip().endswith("]")
