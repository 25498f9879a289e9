"""The store on disk: what other programs see, what damage does, and how it grows."""

import dataclasses
import shutil
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import xarray
import zarr
from hypothesis import given, settings
from hypothesis import strategies as st
from runner.processes import simulate

from ocpflow.config import settings_for
from ocpflow.errors import InputError, RunError
from ocpflow.model.blocks import COMPONENTS, FLOW_SLABS, PAIR_BINS, PARTS, THERMO, Block
from ocpflow.model.solver import P3MParameters
from ocpflow.planning.defaults import make_settings
from ocpflow.store import Writer, layout, open_run, progress, write_run
from ocpflow.store.manifest import DamagedStore

SETTINGS = dataclasses.replace(
    make_settings(20, particles=64), dt=0.25, sample_steps=2, record_samples=10, spreading=False
)
SOLVER = P3MParameters(alpha=0.6, cutoff=3.0, mesh=12, order=6, skin=0.3, force_error=1e-4)
FORMAT_1 = Path(__file__).parents[1] / "data" / "store" / "format-1.zarr"


def records(count, samples=10, seed=0):
    random = np.random.default_rng(seed)
    for _ in range(count):
        yield Block(
            stress=random.normal(size=(samples, 3, 6)).astype(np.float32),
            thermo=random.normal(size=len(THERMO)),
            pair_counts=random.integers(0, 50, PAIR_BINS),
            displacement=random.normal(size=(64, 3)).astype(np.float32),
            flow=np.zeros(FLOW_SLABS),
        )


def stress_of(items):
    return np.concatenate([record.stress for record in items])


@pytest.fixture
def written(store):
    return write_run(store, SETTINGS, SOLVER, records(7))


@pytest.mark.filterwarnings("error")
def test_zarr_and_xarray_read_it(written):
    group = zarr.open(written, mode="r")
    assert group.metadata.zarr_format == 3 and group.attrs["format_version"] == 1
    assert group.attrs["settings"]["gamma"] == 20 and group.attrs["solver"]["mesh"] == 12
    assert np.array_equal(group["stress"][:], stress_of(records(7)))
    stress = xarray.open_zarr(written).stress
    assert stress.dims == ("sample", "part", "component")
    assert (tuple(stress.part.values), tuple(stress.component.values)) == (PARTS, COMPONENTS)
    assert np.array_equal(stress.time, 0.5 * np.arange(1, 71))
    assert np.array_equal(stress.sel(part="sr", component="xy"), stress_of(records(7))[:, 1, 3])


def test_rows_that_were_never_committed_are_invisible(written, monkeypatch):
    monkeypatch.setattr("ocpflow.store.writer.BUFFER_BYTES", 1)
    with Writer.resume(written) as writer:
        for record in records(5, seed=1):
            writer.append(record)
    assert xarray.open_zarr(written).sizes["sample"] == zarr.open(written / "stress").shape[0] == 70
    assert np.array_equal(open_run(written).read("stress"), stress_of(records(7)))


@settings(max_examples=10)
@given(st.lists(st.tuples(st.integers(0, 4), st.booleans()), min_size=1, max_size=4))
def test_any_history_of_commits_and_crashes_keeps_the_committed_rows(tmp_path_factory, history):
    with pytest.MonkeyPatch.context() as patch:  # tiny chunks and shards, so that records straddle both
        patch.setattr(layout.StoredArray, "chunk_rows", 4)
        patch.setattr(layout.StoredArray, "shard_rows", 16)
        patch.setattr("ocpflow.store.writer.BUFFER_BYTES", 7000)
        kept = list(records(1))
        path = write_run(tmp_path_factory.mktemp("history"), SETTINGS, SOLVER, kept)
        for seed, (count, commits) in enumerate(history, 1):
            with Writer.resume(path) as writer:
                for record in records(count, seed=seed):
                    writer.append(record)
                if commits:
                    writer.commit()
                    kept += records(count, seed=seed)
        for name in layout.MEASURED:
            expected = np.ravel([getattr(record, name) for record in kept])
            assert np.array_equal(open_run(path).read(name).ravel(), expected)


def test_a_run_is_cut_to_whole_records(written):
    run = open_run(written, t_run=11)
    assert (run.records, run.samples, run.t_run) == (3, 30, 11)
    assert [len(block) for block in run.stress_blocks(2)] == [20, 10]
    assert run.thermo(THERMO[1]).tolist() == [record.thermo[1] for record in records(3)]
    with pytest.raises(InputError, match="holds t_run = 35, less than the 36"):
        open_run(written, t_run=36)


def flip(path, place):
    content = bytearray(path.read_bytes())
    content[place] ^= 4
    path.write_bytes(content)


DAMAGE = {
    "deleted": lambda path: path.unlink(),
    "emptied": lambda path: path.write_bytes(b""),
    "halved": lambda path: path.write_bytes(path.read_bytes()[: path.stat().st_size // 2]),
    "zeroed": lambda path: path.write_bytes(bytes(path.stat().st_size)),
    "bit near the start": lambda path: flip(path, 0),
    "bit near the end": lambda path: flip(path, -1),
}


@pytest.mark.parametrize("kind", DAMAGE)
@pytest.mark.parametrize("victim", ["stress/c.0.0.0", "pair_counts/c.0.0", "stress/zarr.json", "zarr.json"])
def test_damage_is_never_read_as_data(written, victim, kind):
    DAMAGE[kind](written / victim)
    with pytest.raises(DamagedStore, match=victim):
        open_run(written).verify()


def test_a_shard_from_an_older_backup_is_damage(written):
    old = (written / "stress/c.0.0.0").read_bytes()
    with Writer.resume(written) as writer:
        writer.append(next(records(1)))
        writer.commit()
    (written / "stress/c.0.0.0").write_bytes(old)
    with pytest.raises(DamagedStore):
        open_run(written).verify()


def test_what_lies_before_the_damage_can_still_be_read(store):
    write_run(store, dataclasses.replace(SETTINGS, record_samples=4096), SOLVER, records(4, 4096))
    flip(store / "stress/c.0.0.0", -5000)
    with pytest.raises(DamagedStore, match="sound up to t_run = 4096"):
        open_run(store).verify()
    assert np.array_equal(open_run(store, 4096).read("stress"), stress_of(records(2, 4096)))


def test_attributes_may_be_added_but_not_altered(written):
    zarr.open(written).attrs["remark"] = "mine"
    with Writer.resume(written) as writer:
        writer.commit()
    group = zarr.open(written)
    assert group.attrs["remark"] == "mine" and open_run(written).records == 7
    group.attrs["settings"] = group.attrs["settings"] | {"gamma": 21.0}
    with pytest.raises(DamagedStore, match="checksum"):
        open_run(written)
    group.attrs["format_version"] = 99
    with pytest.raises(InputError, match="upgrade ocpflow"):
        progress(written)


def test_a_second_writer_is_caught_even_where_locks_do_nothing(written, monkeypatch):
    monkeypatch.setattr("fcntl.flock", lambda *arguments: None)
    with Writer.resume(written) as first, Writer.resume(written) as second:
        first.append(next(records(1, seed=1)))
        second.append(next(records(1, seed=2)))
        first.commit()
        with pytest.raises(RunError, match="another process"):
            second.commit()
    assert np.array_equal(open_run(written).read("stress")[70:], stress_of(records(1, seed=1)))


def test_a_store_whose_creation_was_killed_is_begun_afresh(store):
    write_run(store, SETTINGS, SOLVER, [])
    (store / "zarr.json").rename(store / "zarr.json.partial")
    assert progress(store) is None
    assert open_run(write_run(store, SETTINGS, SOLVER, records(2))).records == 2


def test_a_full_paper_point_is_tens_of_files_written_in_constant_memory(store):
    paper = settings_for("paper", 20)
    count = paper.blocks_in(83886.08)
    blank = Block(0, 0, 0, 0, 0, {"spreading": 0})  # zeros compress to nothing, which spares the disk
    tracemalloc.start()
    try:
        write_run(store, paper, SOLVER, (blank for _ in range(count)))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert open_run(store).samples >= 2**23
    assert len(list(store.rglob("*"))) < 80
    assert peak < 100e6  # the stress alone is 600 MB


def test_a_store_of_format_1_opens_and_resumes(store):
    """It was made by `simulate(FORMAT_1, "--t-eq 100", t_run=30)`."""
    shutil.copytree(FORMAT_1, store)
    before = open_run(store)
    stress = before.read("stress")
    assert (before.settings.gamma, before.settings.particles, before.records) == (20, 64, 2)
    simulate(store, "--t-eq 100", t_run=100)
    after = open_run(store, 100)
    assert np.array_equal(after.read("stress")[: len(stress)], stress)
    # Total energy is conserved across the seam only if the checkpoint was understood.
    energy = after.thermo("kinetic_energy") + after.thermo("potential_energy")
    assert np.ptp(energy) < 0.02 * after.thermo("kinetic_energy").mean()
    assert not after.has("spreading") and zarr.open(store).attrs["format_version"] == 1
