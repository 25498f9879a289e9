"""Grid files as people save them, and files that are far too big."""

import contextlib
import tracemalloc

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from ocpflow.config.grid import load_grid
from ocpflow.config.yaml_file import MAX_BYTES, parse_yaml
from ocpflow.errors import InputError
from ocpflow.model.options import OPTIONS

CLEAN = """\
protocol: fast
t_run: 10000
points:
  - kappa: 2
    gamma: [1.5]
    label: café
"""


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    folder = tmp_path_factory.mktemp("config")

    def load(content):
        (folder / "grid.yaml").write_bytes(content.encode() if isinstance(content, str) else content)
        return load_grid(config_folder=folder)

    return load


SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "UTF-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "unmarked UTF-16": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "exponent": CLEAN.replace("10000", "1e4"),
    "capitals": CLEAN.replace("gamma", "Gamma").replace("t_run", "T-run"),
    "Greek": CLEAN.replace("gamma", "Γ").replace("kappa", "κ"),
    "one number": CLEAN.replace("[1.5]", "1.5"),
    "one entry": CLEAN.replace("- ", "  "),
    "blank rows": CLEAN.replace("\n", "\n \t\n\n") + "  -\n",
    "document marks": f"# My grid\n---\n{CLEAN}---\n",
    "no-break spaces": CLEAN.replace(" ", "\xa0"),
    "decomposed accent": CLEAN.replace("é", "e\u0301"),
    "merge key": CLEAN.replace("kappa: 2", "<<: {kappa: 2, gamma: 7}"),
    "JSON": '{"protocol": "fast", "t_run": 1e4, "points": [{"kappa": 2, "gamma": 1.5, "label": "café"}]}',
}


@pytest.mark.parametrize("form", SAVED)
def test_reads_like_the_clean_file(load, form):
    (point,) = load(SAVED[form]).points
    assert (point.name, point.label) == ("k2_g1.5_n500_s1_t10000", "café")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("[1.5]", "1,5"), "write decimals with a point"),
        (CLEAN.replace("[1.5]", "[1,5; 2,5]"), "write decimals with a point"),
        (CLEAN.replace("[1.5]", "[1,5, 2,5]"), "line 5: 2,5 may be one number or two"),
        (CLEAN.replace("[1.5]", "1, 2"), "several values as [1, 2.5]"),
        ("points: {gamma: 1,5}", "write decimals with a point"),
        (CLEAN.replace("10000", "10,000"), "t_run must be a number, not '10,000'"),
        (CLEAN.replace("10000", "[83886,08]"), "write decimals with a point"),
        ("My grid\n\n" + CLEAN, "line 1 is not `key: value`; start a title or a remark with #"),
        (CLEAN.replace("    gamma", "\tgamma"), "line 5 holds a tab"),
        (CLEAN.replace("[1.5]", "[1.5"), "is not valid YAML"),
        (CLEAN + "t_run: 5\n", "line 7: t_run is given twice"),
        (CLEAN + "---\n" + CLEAN, "several documents"),
        (CLEAN.encode("cp1252"), "line 6"),
        ("", "expected lines of the form"),
    ],
)
def test_an_ambiguous_file_is_refused_with_the_cause(load, content, message):
    with pytest.raises(InputError) as error:
        load(content)
    assert message in str(error.value)


ALIAS_BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(80))
HUNDRED = list(range(100, 200))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("#" * (MAX_BYTES + 1), "limit of 1 MB"),
        ("points: " + "[" * 21 + "]" * 21, "limit of 20 levels"),
        ("points: " + "[" * 500_000, "nest"),
        (ALIAS_BOMB, "limit of 200000 values"),
        ("points: &a [*a]", "refers to no earlier"),
        (f"points: {{gamma: &a {HUNDRED}, t_run: *a, seed: *a, particles: *a}}", "limit of 10000 points"),
    ],
    ids=["size", "nesting", "deep nesting", "aliases", "cycle", "product"],
)
def test_past_a_limit_is_refused_in_little_memory(load, content, message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            load(content)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


KEYS = ["points", "gamma", "kappa", "t_run", "protocol", "name", "label", "replicas", "ranks", "target_error"]
WORDS = st.sampled_from([*KEYS, *OPTIONS, "fast", "auto", "0", "1", "0.5", "200", "1e15", "1e-15"])
TREES = st.recursive(
    WORDS | st.none(), lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=4)
)
SYNTAX = st.sampled_from([b"&a ", b"*a", b"<<: ", b"!!set ", b"? ", b"\n---\n", b"[", b"{", b"'", b"|", b"\t"])


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, len(CLEAN)), st.integers(0, 4), SYNTAX | st.binary(max_size=3))))
def test_damaged_bytes_never_crash(load, edits):
    content = bytearray(CLEAN.encode())
    for start, length, replacement in edits:
        content[start : start + length] = replacement
    with contextlib.suppress(InputError):
        assert load(bytes(content)).points


@settings(max_examples=200)
@given(st.dictionaries(WORDS, TREES, max_size=2), st.dictionaries(WORDS, WORDS | TREES, max_size=3))
def test_any_value_under_any_key_never_crashes(load, shared, entry):
    with contextlib.suppress(InputError):
        assert load(yaml.safe_dump({"protocol": "fast", "points": [{"gamma": 1} | entry]} | shared)).points


@given(st.dictionaries(WORDS, TREES, min_size=1), st.booleans())
def test_reads_back_what_pyyaml_wrote(tree, flow):
    assert parse_yaml(yaml.safe_dump(tree, default_flow_style=flow).encode()) == tree
