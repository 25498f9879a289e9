import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from ocpflow.readers.pressure import read_pressure
from ocpflow.transport.flag import Doubt, Flag
from ocpflow.transport.result import Result

ROOT = Path(__file__).parents[2]
EVERY = ("eta", "diffusion", "thermal_conductivity", "bulk_viscosity", "interdiffusion")


@pytest.mark.parametrize(
    ("flag", "name", "coefficients"),
    [
        (Doubt.ENERGY_DRIFT.flag("why: and so"), "energy drift", EVERY),
        (Doubt.TOO_SHORT.flag("why"), "too short", ("eta", "diffusion", "interdiffusion")),
        (Doubt.SLOW_TAIL.flag("why", "λ*"), "slow tail for λ*", ("thermal_conductivity",)),
        (Flag("of a later release: why"), "of a later release", EVERY),
    ],
)
def test_a_flag_has_a_name_its_coefficients_and_a_sentence(flag, name, coefficients):
    assert (flag.name, flag.coefficients) == (name, coefficients)
    assert isinstance(flag, str) and json.loads(json.dumps(flag)).startswith(f"{name}: why")
    assert pickle.loads(pickle.dumps(flag)).name == name


def test_stored_sentences_come_back_as_flags():
    result = Result.load(ROOT / "tests/data/analysis/viscosity_format2_sparse_heat.json")
    assert Doubt.TOO_SHORT in [flag.name for flag in result.flags]
    assert "too short for λ*" in [flag.name for flag in result.all_flags]


@pytest.mark.parametrize("doubt", Doubt)
def test_the_manual_explains_every_flag(doubt):
    assert any(f"`{doubt}`" in page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))


def test_the_flags_of_a_file_have_names_and_coefficients_too(tmp_path):
    rows = np.random.default_rng(1).normal(size=(50, 6))
    (tmp_path / "grepped").write_text("".join(f"  in kB {' '.join(map(str, row))}\n" for row in rows))
    flag, *_ = read_pressure(tmp_path / "grepped", units="metal", volume=1e3, temperature=300, timestep=1).flags
    assert flag.name == Doubt.NO_KINETIC_PART and "eta" in flag.coefficients
