"""A model of what a run costs, for job resources and for estimates before a campaign."""

from ocpflow.settings import Settings


def seconds_per_step(settings: Settings, ranks: int) -> float:
    """Wall time of one step."""
    return 2.5e-7 * settings.particles / ranks + 1e-4 * (ranks > 1)


def default_ranks(settings: Settings) -> int:
    """The most ranks that a point still uses well."""
    return max(1, round((settings.particles / 500) ** 0.6))


def memory_mb(settings: Settings, ranks: int) -> int:
    """Peak memory of one rank, compilation included."""
    return 600 + settings.particles // 200
