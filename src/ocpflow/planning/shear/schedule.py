"""The order in which a shear run visits the rates of its ladder.

A high rate is cheap to measure but far from the limit, and a low one is the reverse. Each stage goes to the rate that
will narrow η∞ most, by the model of `response`. That moves a run to lower rates as it grows. The order depends on
the settings alone, never on the data, so it cannot bias a result, and a longer run begins as a shorter one does.
The analysis reads each block's rate from the store, and so holds whatever order an earlier release chose.
"""

import bisect

import numpy as np

from ocpflow.data.calibrated import calibration
from ocpflow.model.settings import Settings
from ocpflow.planning.shear import response, scales

_TUNED = calibration("shear_scales")["schedule"]
OPENING: list[int] = _TUNED["opening"]  # rungs counted from the top, which show early whether the model fits
LEAST_SHARE: float = _TUNED["least_share"]  # of the run, for each of those
STAGE_SHARE: float = _TUNED["stage_share"]  # of the run so far, for the next stage
SHORTEST_STAGE: int = _TUNED["shortest_stage"]  # in settling times, of which the first is lost


class Schedule:
    """The shear rate of each production block."""

    def __init__(self, settings: Settings) -> None:
        self._rates = np.array(settings.shear_rates)
        self._shortest = SHORTEST_STAGE * max(1, settings.blocks_in(settings.settling_time))
        self._rungs: list[int] = []  # of each stage so far
        self._ends: list[int] = []  # the block count at which each ends
        self._blocks = np.zeros(len(self._rates))  # spent at each rate
        eta = scales.rough_viscosity(settings.gamma, settings.kappa, settings.mixture)
        time = scales.viscous_time(settings.gamma, settings.kappa, settings.mixture)
        slopes = [response.sensitivities(eta, response.PRIOR_MEAN, settings, rate) for rate in self._rates]
        # One block measures ln η* with an inverse variance of N t W²/(2 η*/kT).
        weights = settings.particles * settings.block_interval * self._rates**2 * time / 2
        self._block_precision = np.array([w * np.outer(s, s) for w, s in zip(weights, slopes, strict=True)])

    def rate_of_block(self, block: int) -> float:
        """`block` counts from 0 at the start of production."""
        if len(self._rates) == 1:
            return float(self._rates[0])
        while not self._ends or self._ends[-1] <= block:
            self._add_stage()
        return float(self._rates[self._rungs[bisect.bisect_right(self._ends, block)]])

    def _add_stage(self) -> None:
        start = self._ends[-1] if self._ends else 0
        neglected = [rung for rung in OPENING if self._blocks[rung] <= LEAST_SHARE * start]
        length = max(self._shortest, round((LEAST_SHARE if neglected else STAGE_SHARE) * start))
        rung = neglected[0] if neglected else self._best_rung(length)
        self._rungs.append(rung)
        self._ends.append(start + length)
        self._blocks[rung] += length

    def _best_rung(self, length: int) -> int:
        """The rate at which this many more blocks leave the least variance in ln η∞."""
        so_far = response.prior_precision() + np.tensordot(self._blocks, self._block_precision, 1)
        variances = np.linalg.inv(so_far + length * self._block_precision)[:, 0, 0]
        return int(variances.argmin())
