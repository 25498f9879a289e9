"""A flag: one named reason not to trust a result."""

from enum import StrEnum
from pkgutil import resolve_name


class Doubt(StrEnum):
    """The name of each flag. docs/accuracy.md and docs/other-codes.md say when it is raised."""

    TOO_SHORT = "too short"
    SLOW_TAIL = "slow tail"
    MEAN_STRESS = "mean stress"
    ENERGY_DRIFT = "energy drift"
    MISSED_TEMPERATURE = "missed temperature"
    FAILED_SUM_RULE = "failed sum rule"
    FROZEN = "frozen"
    FROZEN_REPLICAS = "frozen replicas"
    NARROW_BOX = "narrow box"
    # Of a driven flow.
    STRONG_SHEAR = "strong shear"
    WEAK_SHEAR = "weak shear"
    SMALL_BOX = "small box"
    STRINGS = "strings"
    NOT_STEADY = "not steady"
    BENT_PROFILE = "bent profile"
    POOR_FIT = "poor fit"
    # Of a mixture.
    UNEQUAL_TEMPERATURES = "unequal temperatures"
    DEMIXED = "demixed"
    FROZEN_SPECIES = "frozen species"
    # In a magnetic field.
    SHORT_ALONG_FIELD = "short along the field"
    FEW_GYRORADII = "few gyroradii"
    SLOW_EXCHANGE = "slow exchange"
    STRONG_FIELD = "strong field"
    # Of another code's files.
    BLOW_UP = "blow-up"
    SPIKE = "spike"
    NOT_STATIONARY = "not stationary"
    SPARSE_ROWS = "sparse rows"
    REPEATED_ROWS = "repeated rows"
    COARSE_DIGITS = "coarse digits"
    COLUMN_ORDER = "column order"
    OTHER_TIME_STEP = "other time step"
    NO_KINETIC_PART = "no kinetic part"
    VARIABLE_CELL = "variable cell"
    DIFFERENT_STATES = "different states"
    REPLICA_SCATTER = "replica scatter"
    UNCONFIRMED_COLUMNS = "unconfirmed columns"

    def flag(self, advice: str, symbol: str = "") -> "Flag":
        """Raise this flag. `advice` gives the cause and the remedy, and `symbol` names a coefficient other than η*."""
        return Flag(f"{self} for {symbol}: {advice}" if symbol else f"{self}: {advice}")


class Flag(str):
    """The sentence "name: cause and remedy", which holds no semicolon.

    The sentence is what results store and what released programs read, so a flag is a `str`.
    """

    @property
    def name(self) -> str:
        """Such as "frozen", or "too short for λ*". It compares equal to its `Doubt` unless it names a coefficient."""
        return self.partition(":")[0]

    @property
    def coefficients(self) -> tuple[str, ...]:
        """The keys of the coefficients that it bears on."""
        # Loaded by name, as a registry's kinds are, since the coefficients lie in a higher layer.
        return tuple(resolve_name("ocpflow.transport.flag:coefficients_of")(self))


def raised(*flags: Flag | None) -> tuple[Flag, ...]:
    """Return the flags of those checks that failed."""
    return tuple(flag for flag in flags if flag)
