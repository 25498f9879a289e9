"""New frames from the sample stores."""

from pathlib import Path

import numpy as np
import pytest

from ocpflow.runner.continuation import continued_frames
from ocpflow.runner.display import QuietDisplay
from ocpflow.store.manifest import read_manifest

STORES = Path(__file__).parents[1] / "data/store"


@pytest.mark.parametrize("name", ["format-1.zarr", "format-2.zarr"])
@pytest.mark.parametrize(("samples", "rounded"), [(0.01, 1), (6.6, 7)])
def test_frames_start_at_the_checkpoint_and_are_whole_samples_apart(name, samples, rounded):
    stored = read_manifest(STORES / name)
    sample = stored.settings.sample_interval
    frames = list(continued_frames(STORES / name, 3, samples * sample, QuietDisplay()))
    start = stored.records * stored.settings.block_interval
    assert [frame.time for frame in frames] == pytest.approx(start + rounded * sample * np.arange(3))
    assert not frames[0].images.any()


def test_the_path_does_not_depend_on_how_often_it_is_shown():
    store = STORES / "format-1.zarr"
    sample = read_manifest(store).settings.sample_interval
    *_, often = continued_frames(store, 21, sample, QuietDisplay())
    first, once = continued_frames(store, 2, 20 * sample, QuietDisplay())
    assert once.unwrapped == pytest.approx(often.unwrapped, abs=1e-3)
    assert abs(once.unwrapped - first.unwrapped).max() > 0.1
