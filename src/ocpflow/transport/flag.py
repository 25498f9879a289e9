"""A flag: one named reason not to trust a result."""

from enum import StrEnum


class Doubt(StrEnum):
    """The name of each flag. docs/accuracy.md says when it is raised."""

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

    def flag(self, advice: str, symbol: str = "") -> "Flag":
        """Raise this flag. `advice` gives the cause and the remedy, and `symbol` names a coefficient other than η*."""
        return Flag(f"{self} for {symbol}: {advice}" if symbol else f"{self}: {advice}")


# The sample was not a liquid throughout. These keep a run out of a pool of replicas, and out of every fit.
NOT_A_LIQUID = (Doubt.FROZEN, Doubt.FROZEN_SPECIES, Doubt.DEMIXED, Doubt.STRINGS)
OF_ONE_CURRENT = (Doubt.TOO_SHORT, Doubt.SLOW_TAIL, Doubt.MEAN_STRESS)
# A solid fails these checks however long it is run or equilibrated, so their advice would mislead.
SYMPTOMS_OF_FREEZING = (
    *OF_ONE_CURRENT,
    *(Doubt.FAILED_SUM_RULE, Doubt.MISSED_TEMPERATURE, Doubt.NOT_STEADY, Doubt.POOR_FIT),
)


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
        """The keys of the coefficients that it bears on.

        A coefficient with a current of its own has its own flags, and those of the shear stress say nothing about it.
        """
        from ocpflow.transport.coefficients.coefficient import coefficients  # which raise flags

        own = [each for each in coefficients() if each.has_own_flags and self.name.endswith(f" for {each.symbol}")]
        shared = [each for each in coefficients() if not (each.has_own_flags and self.name in OF_ONE_CURRENT)]
        return tuple(each.key for each in own or shared)


def raised(*flags: Flag | None) -> tuple[Flag, ...]:
    """Return the flags of those checks that failed."""
    return tuple(flag for flag in flags if flag)
