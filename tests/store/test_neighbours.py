"""A store beside other programs that write to it, and on file systems with odd locks."""

import errno
import json
import os
import re
import shutil

import numpy as np
import pytest
import xarray
import zarr
from store.test_format import FORMAT_1, SETTINGS, SOLVER, records, stress_of
from zarr.core.buffer import default_buffer_prototype

from ocpflow.errors import InputError
from ocpflow.model import code_version
from ocpflow.store import Writer, arrays, lock, open_run, write_run
from ocpflow.store.manifest import SPARE, DamagedStore

pytestmark = pytest.mark.filterwarnings("ignore:.*(Consolidated metadata|not recognized as a component)")


@pytest.fixture
def written(store):
    return write_run(store, SETTINGS, SOLVER, records(3))


def extend(writer):
    writer.append(list(records(writer.manifest.records + 1))[-1])
    writer.commit()


@pytest.mark.parametrize("attributes", [{"note": "x"}, {"note": "x", "format": "mine", "settings": 1, "crc32": 0}])
@pytest.mark.parametrize("during_the_run", [False, True])
def test_an_xarray_append_costs_neither_the_manifest_nor_what_it_added(written, attributes, during_the_run):
    writer = Writer.resume(written) if during_the_run else None
    xarray.Dataset({"mine": ("x", [1.5])}, attrs=attributes).to_zarr(written, mode="a")
    assert open_run(written).settings == SETTINGS
    with writer or Writer.resume(written) as writer:
        extend(writer)
    assert np.array_equal(open_run(written).read("stress"), stress_of(records(4)))
    seen = xarray.open_zarr(written)
    assert (seen.attrs["note"], seen.attrs["records"], seen.mine.item()) == ("x", 4, 1.5)


def test_attributes_that_were_read_before_an_extension_do_not_undo_it(written):
    earlier = xarray.open_zarr(written).attrs
    with Writer.resume(written) as writer:
        extend(writer)
    xarray.Dataset(attrs=earlier).to_zarr(written, mode="a")
    assert open_run(written).records == 4


def test_a_spare_copy_that_lags_after_a_crash_is_not_used(written):
    spare = (written / SPARE).read_bytes()
    with Writer.resume(written) as writer:
        extend(writer)
    (written / SPARE).write_bytes(spare)
    assert open_run(written).records == 4


def test_the_advised_copy_repairs_a_lost_root(written):
    (written / "zarr.json").write_text("")
    with pytest.raises(DamagedStore) as error:
        open_run(written)
    shutil.copyfile(*re.search("Copy (.*) to (.*) to repair", str(error.value)).groups())
    assert open_run(written).records == 3


def test_a_store_with_no_spare_copy_is_not_to_be_deleted(store):
    shutil.copytree(FORMAT_1, store)
    xarray.Dataset(attrs={"note": "x"}).to_zarr(store, mode="a")
    with pytest.raises(DamagedStore, match="append with xarray.*Keep it") as error:
        open_run(store)
    assert "delete" not in str(error.value) and np.isfinite(xarray.open_zarr(store).stress).all()


def test_a_lost_shard_shows_in_the_manuals_xarray_sum(written):
    (written / "stress/c.0.0.0").unlink()
    assert "skipna=False" in (FORMAT_1.parents[3] / "docs/store.md").read_text(encoding="utf-8")
    assert xarray.open_zarr(written).stress.sum("part", skipna=False).isnull().all()


def test_zarrs_synchronous_writes_reach_the_disk(written, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda file: synced.append(os.fstat(file).st_ino))
    metadata = zarr.open(written / "stress").metadata.to_dict()
    target = arrays.open_array(written, "stress", metadata, writable=True).store
    target.set_sync("stress/c.1.0.0", default_buffer_prototype().buffer.from_bytes(b"x"))
    assert (written / "stress/c.1.0.0").stat().st_ino in synced


@pytest.mark.parametrize("number", [524, errno.ENOSYS, errno.ENOLCK, errno.EINVAL])
def test_a_file_system_without_locks_can_be_written(store, monkeypatch, number):
    def refuse(*arguments):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr("fcntl.flock", refuse)
    with Writer.resume(write_run(store, SETTINGS, SOLVER, records(1))) as writer:
        assert not writer.lock.enforced


def test_the_lock_of_a_dead_node_is_named_and_can_be_removed(written, monkeypatch):
    monkeypatch.setattr(lock, "PATIENCE", 0)
    with Writer.resume(written):  # stands for the file server, which holds on
        (written / "restart/lock").write_text(json.dumps({"pid": 7, "host": "dead-node"}))
        with pytest.raises(InputError, match="on dead-node holds its lock, and last reported 0 min") as error:
            Writer.resume(written)
        os.remove(str(error.value).partition("remove ")[2])
        with Writer.resume(written) as writer:
            extend(writer)
    assert open_run(written).records == 4


def test_code_version_follows_the_source(written, tmp_path, monkeypatch):
    assert re.fullmatch(r"\d[\w.]+\+(g[0-9a-f]{7}\.)?[0-9a-f]{8}", open_run(written).code_version)
    assert open_run(written).code_version == code_version.code_version()
    monkeypatch.setattr(code_version, "_PACKAGE", tmp_path)
    versions = []
    for source in ("x = 1", "x = 2", "x = 1"):
        (tmp_path / "module.py").write_text(source)
        versions.append(code_version.code_version.__wrapped__())
    assert versions[0] == versions[2] != versions[1]
