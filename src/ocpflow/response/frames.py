"""One configuration of a run, as the structure and trajectory exports take it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ocpflow.model import units
from ocpflow.model.blocks import Checkpoint


@dataclass(frozen=True, repr=False)
class Frame:
    """The particles at one instant. A particle keeps its row from frame to frame.

    Attributes:
        time: The time since the start of production, in 1/ω_p.
        positions: Shape (N, 3), in a, wrapped into `cell`.
        velocities: Shape (N, 3), in a ω_p. Under shear they include the imposed flow.
        cell: The three edges of the periodic cell as rows, in a. It is a cube of edge L, except that shear tilts the
            second edge to (0, L, tilt × L).
        images: Shape (N, 3). How many of each edge lead from `positions` to `unwrapped`; zero in the first frame.
    """

    time: float
    positions: np.ndarray
    velocities: np.ndarray
    cell: np.ndarray
    images: np.ndarray | None = None

    def __repr__(self) -> str:
        return f"<Frame: {len(self.positions)} particles at t = {self.time:.10g}/ω_p>"

    @property
    def unwrapped(self) -> np.ndarray:
        """The positions along each particle's unbroken path since the first frame, for displacements."""
        return self.positions if self.images is None else self.positions + self.images @ self.cell

    def unwrapped_near(self, expected: np.ndarray) -> Self:
        """Return this frame with each particle's path at that image which is within half a box of `expected`."""
        images = np.zeros(self.positions.shape, int)
        for axis in range(3):  # y before z, since the second edge may lean along z
            gap = expected[:, axis] - self.positions[:, axis] - images @ self.cell[:, axis]
            images[:, axis] = np.rint(gap / self.cell[axis, axis])
        return replace(self, images=images)

    @classmethod
    def of_state(cls, state: Checkpoint, time: float) -> Self:
        """Wrap a state into its cell. A particle that is moved along y takes the velocity of that sliding image."""
        length = units.box_length(len(state.positions))
        cell = length * np.eye(3)
        cell[1, 2] = length * state.scalars.get("tilt", 0.0)
        images = np.floor(state.positions @ np.linalg.inv(cell))
        velocities = state.velocities.copy()
        velocities[:, 2] -= images[:, 1] * state.scalars.get("shear_rate", 0.0) * length
        return cls(time, state.positions - images @ cell, velocities, cell, np.zeros(images.shape, int))
