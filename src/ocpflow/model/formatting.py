"""How a value is rounded, and how it is written with its error for people."""

import math


def significant(value: float, digits: int) -> float:
    """Round to so many digits, so that what is stored does not hang on a library's last bit."""
    return float(f"{value:.{digits}g}") + 0.0  # which turns −0.0 into 0.0


def with_error(value: float, error: float | None) -> str:
    """Write a value and its error, to the two digits of the error that mean anything."""
    if error is None or not 0 < error < math.inf:
        return f"{value:.5g}"
    size = math.floor(math.log10(max(abs(value), error)))
    if not -5 <= size <= 4:
        return f"({with_error(value / 10.0**size, error / 10.0**size)})e{size}"
    decimals = max(0, 1 - math.floor(math.log10(error)))
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"
