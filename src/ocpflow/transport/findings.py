"""What the analysis of a run has found so far."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ocpflow.model.formatting import significant
from ocpflow.stats.green_kubo import Estimate
from ocpflow.transport.flag import Flag, raised


@dataclass
class Findings:
    """The method and then each coefficient add to it. The names are those of `Result`."""

    temperature: Estimate  # the run's kT, without the energy of any flow
    entries: dict[str, Any] = field(default_factory=dict)
    flags: list[Flag] = field(default_factory=list)
    notes: dict[str, str] = field(default_factory=dict)
    spectra: dict[str, dict[str, Any]] = field(default_factory=dict)

    def add(self, name: str, estimate: Estimate | None) -> None:
        """Enter a value and its error, if it was measured."""
        if estimate is not None:
            self.entries |= with_errors(name, estimate)

    def check(self, *flags: Flag | None) -> None:
        """Keep the flags of those checks that failed."""
        self.flags += raised(*flags)


def with_errors(name: str, estimate: Estimate | None) -> dict[str, Any]:
    """The two entries of a value and its error."""
    return {name: estimate and estimate.value, f"{name}_error": estimate and estimate.error}


def to_digits(values: Iterable[float], digits: int = 4) -> tuple[float, ...]:
    """Round a curve that is kept only to be drawn."""
    return tuple(significant(value, digits) for value in values)
