"""The numbers here are made up."""

import pytest

from ocpflow.errors import InputError
from ocpflow.report.figures.literature import load_literature

CLEAN = "gamma,kappa,eta,eta_error,source\n1,0,1.25,0.05,Ours\n20,0,0.08,,Ours\n50,2,0.06,0.002,Theirs\n"
POINTS = [("Ours", 0, [1, 20], [1.25, 0.08], [0.05, 0]), ("Theirs", 2, [50], [0.06], [0.002])]


def load(folder, text, encoding="utf-8"):
    (folder / "My runs.CSV").write_bytes(text.encode(encoding))
    return [(s.source, s.kappa, list(s.gamma), list(s.eta), list(s.eta_error)) for s in load_literature(folder)]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8"),
        (CLEAN.replace("\n", "\r\n"), "utf-8-sig"),
        (CLEAN.replace("gamma,kappa,eta,eta_error", "Γ,κ,η*,η* error").replace(",", "\t"), "utf-16"),
        ("Table 1\n\n" + CLEAN.replace(",", ";").replace(".", ",") + ";;;;\n", "utf-8"),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    assert load(tmp_path, text, encoding) == POINTS


def test_two_columns_are_enough(tmp_path):
    (tmp_path / "._My runs.csv").write_bytes(b"\0\5\x16\7")
    assert load(tmp_path, "Gamma,eta,N\n1e1,0.1,500\n") == [("My runs", 0, [10], [0.1], [0])]
    assert load_literature(tmp_path / "absent") == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("gamma,viscosity\n1,2\n", "gamma and eta"),
        ("gamma,eta,kapa\n1,2,2\n", "did you mean kappa"),
        ("gamma,eta,η\n1,2,3\n", "more than one column for eta"),
        ("gamma,eta (mPa s)\n1,2\n", "with no unit"),
        ("gamma,eta\n1,2\n-1,2\n", "line 3: gamma is -1"),
        ("gamma,eta\n1,0\n", "line 2: eta is 0"),
        ("gamma,eta,kappa\n1,2,\n", "line 2: column kappa is empty"),
        ("gamma,eta\n", "no points"),
        ("gamma,eta,kappa\n" + "".join(f"1,2,{kappa}\n" for kappa in range(21)), "21 pairs"),
        ("gamma,eta\n" + "1,2\n" * 10_001, "limit of 10000 lines"),
    ],
    ids=lambda text: text[:24],
)
def test_a_doubtful_file_is_refused_with_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, text)


def test_a_name_in_a_legacy_code_page_is_not_guessed(tmp_path):
    with pytest.raises(InputError, match="line 2.*UTF-8"):
        load(tmp_path, "gamma,eta,source\n1,2,café\n", "cp1252")
