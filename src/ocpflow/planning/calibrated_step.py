"""The time steps at which the biases of a finite step were measured.

They belong to those measurements, and stay as they are when `time_scales` is retuned for new runs.
"""

from ocpflow.data.calibrated import calibration
from ocpflow.model.settings import Settings
from ocpflow.planning.similar_plasmas import StepRule

_STEPS = StepRule.of(calibration("step_biases"))


def step_over_calibrated(settings: Settings) -> float:
    """A run's dt over the calibrated one. The known biases go as its square."""
    substepped, sheared = settings.core_radius > 0, settings.is_sheared
    return settings.dt / _STEPS.step(settings.gamma, settings.kappa, substepped, settings.mixture, sheared)
