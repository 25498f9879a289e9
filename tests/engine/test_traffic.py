"""The model's count of messages and bytes, against what real ranks hand to MPI."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

COUNTING = Path(__file__).parents[2] / "benchmarks" / "speed" / "messages.py"


def test_four_ranks_send_what_the_model_counts():
    environment = os.environ | {"MPIR_CVAR_NUM_CLIQUES": "4"}  # MPICH then takes each rank for a node of its own
    command = ["mpiexec", "-n", "4", sys.executable, COUNTING, "1000"]
    for case in json.loads(subprocess.check_output(command, env=environment, timeout=300)).values():
        if not case["counted"]["messages"]:
            pytest.skip("this MPI library cannot pass one node off as several")
        assert case["modelled"] == pytest.approx(case["counted"], rel=0.25)
