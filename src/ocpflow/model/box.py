"""The periodic cube, whose images may slide past it."""

from dataclasses import dataclass


@dataclass
class Box:
    """A cube with Lees-Edwards images: J. Phys. C 5, 1921 (1972).

    The image above the box in y is displaced along z by `tilt` × `length`, and moves at `shear_rate` × `length`. So
    the imposed flow is v_z = shear_rate × (y - length/2). With both zero this is the ordinary periodic cube.
    """

    length: float
    tilt: float = 0.0
    shear_rate: float = 0.0

    def flip(self) -> None:
        """Bring the tilt into [-1/2, 1/2]. A whole number more or less gives the same lattice of images."""
        self.tilt -= round(self.tilt)
