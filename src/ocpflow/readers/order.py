"""Whether columns without names stand in the order that was assumed.

In a fluid at rest the three diagonal components share their mean and part of their fluctuation. The other three have
no mean, fluctuate equally, and are correlated with nothing. The order within either three has no effect on η.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

BLOCKS = 12  # of the series; their scatter is the noise of each test, whatever the correlation time
SIGMAS = 6.0
LEAST_CORRELATION = 0.15
LEAST_VARIANCE_RATIO = 1.25  # a diagonal component has at least 4/3 of a shear component's variance
_SAMPLED_ROWS = 100_000


def wrong_order(tensor: np.ndarray, names: Sequence[str]) -> str:
    """Say what shows that the last three columns are not the shear stress, and what to type. Empty if nothing does.

    `names` are the columns as --columns has them.
    """
    tensor = tensor[:: 1 + len(tensor) // _SAMPLED_ROWS]
    width = len(tensor) // BLOCKS
    if width < 4:
        return ""
    blocks = tensor[: BLOCKS * width].reshape(BLOCKS, width, -1)
    with np.errstate(all="ignore"):  # a constant column is refused elsewhere
        if len(names) == 6 and (order := _better_order(blocks)):
            listed = [names[index] for index in order]
            return (
                f"the means and correlations show that columns {', '.join(listed[:3])} are the tensor's diagonal, "
                f"so use --columns {','.join(listed)}"
            )
        cause = _unlike_shear(blocks, names)
    return cause and f"{cause}, so give the columns of xy,xz,yz or of xx,yy,zz,xy,xz,yz with --columns"


def _better_order(blocks: np.ndarray) -> list[int]:
    """Return the columns with the likeliest diagonal first, if that is clearly not the one in use."""
    orders = [[*three, *sorted({*range(6)} - {*three})] for three in combinations(range(6), 3)]
    whole = blocks.reshape(-1, 6)
    misfits = [_misfit(whole[:, order]) - np.linalg.slogdet(np.cov(whole.T))[1] for order in orders]
    best = int(np.argmin(misfits))
    gains = _misfit(blocks) - _misfit(blocks[..., orders[best]])
    # A stressed solid fits no order, though some may fit it less badly.
    return orders[best] if misfits[best] < misfits[0] / 2 and _exceeds(gains, 0) else []


def _misfit(tensor: np.ndarray) -> np.ndarray:
    """Return the log determinant of the isotropic covariance that fits (..., rows, 6) best. Lower is likelier."""
    diagonal, shear = tensor[..., :3], tensor[..., 3:]
    pressure = diagonal.mean(axis=-1, keepdims=True)
    squares = (shear**2).sum(axis=-1) + ((diagonal - pressure) ** 2).sum(axis=-1) / 2  # of the five shear components
    return 5 * np.log(squares.mean(axis=-1) / 5) + np.log(12 * pressure[..., 0].var(axis=-1))


def _unlike_shear(blocks: np.ndarray, names: Sequence[str]) -> str:
    # Changes from row to row are isotropic too, forget faster, and are free of any drift.
    changes = np.diff(blocks, axis=1)
    moments = np.einsum("bra,brc->bac", changes, changes)
    first_shear = len(names) - 3
    for a, b in combinations(range(len(names)), 2):
        correlation = moments[:, a, b] / np.sqrt(moments[:, a, a] * moments[:, b, b])
        ratio = np.log(moments[:, a, a] / moments[:, b, b])
        pair = f"columns {names[a]} and {names[b]}"
        if b >= first_shear and _exceeds(correlation * np.sign(correlation.mean()), LEAST_CORRELATION):
            return f"{pair} are correlated by {correlation.mean():.2f}, as no shear component of a fluid is"
        if a >= first_shear and _exceeds(ratio * np.sign(ratio.mean()), np.log(LEAST_VARIANCE_RATIO)):
            return f"{pair} differ in variance by a factor of {np.exp(abs(ratio.mean())):.2g}, unlike shear components"
    return ""


def _exceeds(by_block: np.ndarray, least: float) -> bool:
    """Tell whether a mean over the blocks is above `least`, and above zero beyond doubt."""
    return bool(by_block.mean() > max(least, SIGMAS * by_block.std(ddof=1) / np.sqrt(len(by_block))))
