"""How a value and its error are written for people."""

import math


def with_error(value: float, error: float | None) -> str:
    """Write a value and its error, to the two digits of the error that mean anything."""
    if error is None or not 0 < error < math.inf:
        return f"{value:.5g}"
    size = math.floor(math.log10(max(abs(value), error)))
    if not -5 <= size <= 4:
        return f"({with_error(value / 10.0**size, error / 10.0**size)})e{size}"
    decimals = max(0, 1 - math.floor(math.log10(error)))
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"
