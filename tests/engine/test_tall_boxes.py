"""In a tall box the searches for pairs go by layers. They must find what the searches along whole columns find."""

from unittest.mock import patch

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from ocpflow.engine.integrate.overlaps import overlapping_pairs
from ocpflow.engine.pair import clusters
from ocpflow.engine.pair.list_layout import J_END
from ocpflow.model import units
from ocpflow.model.box import Box

TILTS = st.sampled_from([0.0, 0.37, -0.5])


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 3000), st.floats(0.05, 2.5), TILTS, st.integers(0, 99))
def test_the_same_spheres_overlap(count, largest, tilt, seed):
    random, box = np.random.default_rng(seed), 21.0
    x, radius = random.uniform(-box, 2 * box, (count, 3)), random.uniform(0, largest, count)
    plain, layered = (sorted(np.sort(overlapping_pairs(x, radius, box, tilt, way)).tolist()) for way in (False, True))
    assert layered == plain


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(16, 3000), st.floats(2.3, 7), TILTS, st.sampled_from([1.0, 0.3]), st.integers(0, 99))
def test_the_list_of_cluster_pairs_is_the_same(count, cutoff, tilt, squeeze, seed):
    box, lists = Box(units.box_length(count), tilt), []
    x = np.random.default_rng(seed).uniform(0, box.length, (count, 3)) * [1, 1, squeeze]
    for tall in (0.0, np.inf):
        with patch.object(clusters, "TALL_BOX", tall):
            found = clusters.ClusterList(box, 0.0, box.length, cutoff, 0.0, 0.8)
            found.rebuild(x, count, np.empty(0))
        lists.append([found.i_entries, found.j_clusters[: found.i_entries[-1, J_END]]])
    np.testing.assert_equal(*lists)
