"""What release 40e75da made of each kept store of format 2, against what today's analysis makes of it."""

import json
from pathlib import Path

import pytest

import ocpflow
from ocpflow.transport.corrections import corrected
from ocpflow.transport.result import Result

DATA = Path(__file__).parents[1] / "data"
KEPT = {"shear": "format-2", "mixture": "format-2-mixture", "sparse_heat": "format-2-sparse-heat"}
# What a run measured. Limits and total errors are left out, since a better correction may change them.
MEASURED = (
    *("t_run", "gamma_measured", "j0", "j0_sum_rule", "eta_plateau", "bond_order", "pair_distribution"),
    *("thermal_conductivity_box", "interdiffusion", "shear_rates", "shear_etas", "shear_eta_errors"),
)


@pytest.fixture(params=KEPT)
def kept(request):
    return DATA / "analysis" / f"viscosity_format2_{request.param}.json", DATA / "store" / f"{KEPT[request.param]}.zarr"


def test_the_result_opens_whole(kept):
    released, read = json.loads(kept[0].read_text()), json.loads(Result.load(kept[0]).to_json())
    for pair, old in zip(read["interdiffusion_pairs"], released.get("interdiffusion_pairs", ()), strict=True):
        assert {pair.pop(key) for key in pair.keys() - old.keys()} <= {None}  # a key that was added since
    assert {key: read[key] for key in released} == released


def test_the_store_gives_the_same_measurements_and_every_released_key(kept):
    released, today = json.loads(kept[0].read_text()), json.loads(ocpflow.open_run(kept[1]).viscosity().to_json())
    assert released.keys() <= today.keys()
    for key in ("format", "method", "settings", "solver"):
        assert today[key] == released[key]
    for key in MEASURED:
        assert today[key] == pytest.approx(released[key]), key


def test_the_stored_result_and_its_store_get_the_same_corrections(kept):
    from_file, from_store = corrected(Result.load(kept[0])), ocpflow.open_run(kept[1]).viscosity()
    for key in ("eta", "eta_infinite", "thermal_conductivity", "thermal_conductivity_infinite"):
        assert getattr(from_file, key) == pytest.approx(getattr(from_store, key)), key
