"""Reading squeue and sinfo, with scripts in their place."""

import pytest

from ocpflow.runner import slurm_queries
from ocpflow.runner.slurm_queries import cores_of_nodes, queue


@pytest.fixture(autouse=True)
def _forget_nodes():
    cores_of_nodes.cache_clear()


def test_the_queue_is_read_past_a_clusters_heading(stand_in):
    rows = "CLUSTER: big\n  12|RUNNING|rule_a_wildcards_x|y\n13_2|PENDING|(null)\n14|CANCELLED+|rule_b "
    stand_in("squeue", f"echo '{rows}'")
    assert queue("run") == {
        "12": ("RUNNING", "rule_a_wildcards_x|y"),
        "13_2": ("PENDING", "(null)"),
        "14": ("CANCELLED", "rule_b"),
    }


def test_a_users_defaults_hide_no_job(stand_in, monkeypatch):
    monkeypatch.setenv("SQUEUE_PARTITION", "other")
    stand_in("squeue", 'echo "1|RUNNING|$SQUEUE_PARTITION$SQUEUE_ALL"')
    assert queue("run")["1"].comment == "1"


@pytest.mark.parametrize(
    ("script", "seconds", "message"),
    [("echo 'no\n  controller' >&2; exit 1", 60, "squeue fails: no controller"), ("exec sleep 9", 0.1, "no answer")],
)
def test_a_failure_is_no_empty_queue(stand_in, monkeypatch, script, seconds, message):
    monkeypatch.setattr(slurm_queries, "QUERY_SECONDS", seconds)
    stand_in("squeue", script)
    with pytest.raises(OSError, match=message):
        queue("run")


@pytest.mark.parametrize(
    ("script", "cores"), [("echo '2 32\n1 8 '", [64, 8]), ("echo '0 0\n2+ 8+'", [16]), ("exit 1", [16])]
)
def test_cores_are_sockets_times_cores_or_else_a_small_nodes(stand_in, script, cores):
    stand_in("sinfo", script)
    assert cores_of_nodes() == cores
