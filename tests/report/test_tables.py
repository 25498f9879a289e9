import csv
import json
import math
import re
import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from report.made_up import FROZEN, TOO_SHORT, result, write_folder

from ocpflow.cli.main import main
from ocpflow.data import PAPER_FIT, paper_viscosity
from ocpflow.data.calibrated import calibration
from ocpflow.report.files import TABLE_FILES
from ocpflow.report.tables.writers import Table, as_csv, as_latex, as_markdown, with_error


def tables(folder, results, entries=None):
    assert main(["tables", str(write_folder(folder, results, entries))]) == 0


def read(folder, name="viscosity"):
    with open(folder / "tables" / f"{name}.csv", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_one_point_gives_every_file_and_the_promised_columns(tmp_path):
    tables(tmp_path, [result(20, eta=0.09, error=0.002)])
    assert {f"tables/{path.name}" for path in (tmp_path / "tables").iterdir()} == set(TABLE_FILES)
    (row,) = read(tmp_path)
    promised = "kappa gamma t_run particles gamma_measured eta eta_error eta_paper flags"
    assert list(row)[:9] == promised.split()
    assert list(row.values())[:9] == ["0", "20", "83886.08", "500", "20.02", "0.09", "0.002", "0.084", ""]
    assert row["paper_sigmas"] == "2.3"  # 0.006 / sqrt(0.002² + (2% of 0.084)²)
    assert "| 20 | 0.0900(20) | 0.084 | +2.3 |" in (tmp_path / "tables/table2.md").read_text()
    assert "no Green-Kubo result at κ = 2" in (tmp_path / "tables/table3.md").read_text()
    assert [rule["rule"] for rule in read(tmp_path, "sum_rules")] == ["total", "kin-kin", "sr-pot", "kin-pot"]


def test_with_few_points_table4_says_so_and_gives_the_printed_coefficients(tmp_path):
    tables(tmp_path, [result(gamma) for gamma in (1, 20, 21.5, 100)])
    rows = read(tmp_path, "table4")
    assert {row["coefficient"]: float(row["printed"]) for row in rows} == PAPER_FIT
    assert not any(row["refitted"] for row in rows)
    for suffix in ("csv", "md", "tex"):
        assert "too few points" in (tmp_path / f"tables/table4.{suffix}").read_text()
    assert read(tmp_path)[2]["eta_paper"] == ""


def test_replicas_pool_and_a_shorter_length_is_not_counted_twice(tmp_path):
    runs = [
        result(20, eta=eta, error=0.004, t_run=t_run, seed=seed)
        for seed, t_run, eta in ((1, 500, 0.2), (1, 1000, 0.08), (2, 500, 0.3), (2, 1000, 0.09))
    ]
    tables(tmp_path, runs)
    whole, opening = read(tmp_path)
    assert [whole[key] for key in ("eta", "t_run", "replicas", "seeds")] == ["0.085", "2000", "2", "1 2"]
    shared = calibration("estimator")["shared_part"]  # of each error is the estimator's bias, which pooling keeps
    assert float(whole["eta_error"]) == pytest.approx(0.004 * math.sqrt((1 + shared**2) / 2))
    assert (whole["primary"], opening["primary"], opening["eta"]) == ("1", "0", "0.25")
    assert [row["eta"] for row in read(tmp_path, "table2")] == ["0.085"]


def test_other_settings_stay_apart_and_the_first_liquid_one_stands_for_the_point(tmp_path):
    variants = [
        {"shear": True},
        {"particles": 250, "flags": (FROZEN,)},
        {"particles": 1000, "t_run": 1000},
        {"dt": 0.1},
        {"tolerance": 1e-5},
        {},
    ]
    tables(tmp_path, [result(52, 2, eta=index + 1.0, **each) for index, each in enumerate(variants)])
    assert sorted(row["eta"] for row in read(tmp_path)) == list("123456")
    assert [row["eta"] for row in read(tmp_path, "table3")] == ["3"]


def test_flags_are_shown_and_frozen_points_stay_out_of_fits(tmp_path):
    liquid = [result(gamma) for gamma in paper_viscosity(0).gamma[::2]]
    tables(tmp_path / "a", [*liquid, result(200)])
    tables(tmp_path / "b", [*liquid, result(200, flags=(TOO_SHORT,)), result(220, eta=50, flags=(FROZEN,))])
    fits = [json.loads((tmp_path / name / "tables/fits.json").read_text()) for name in "ab"]
    assert fits[0] == fits[1]
    assert fits[0]["coulomb"]["points"] == 23
    assert all(row["refitted"] for row in read(tmp_path / "b", "table4"))
    assert [row["flags"] for row in read(tmp_path / "b")[-3:]] == ["", TOO_SHORT, FROZEN]
    for suffix in ("md", "tex"):
        assert re.search("^(. )?220 .* frozen", (tmp_path / f"b/tables/table2.{suffix}").read_text(), re.M)


def test_two_plasmas_at_one_state_point_each_get_their_units(tmp_path):
    write_folder(tmp_path, [result(1, eta=2.0, error=0.5)])
    points = [
        {"point": "p0", "label": "fuel", "viscosity_unit": 10, "diffusion_unit": 1e-6},
        {"point": "p0", "label": "dust", "viscosity_unit": 1e-9, "diffusion_unit": 2},
    ]
    points[0]["physical"] = {"charge": 6, "mass": 2e-26, "number_density": 5e28, "temperature": 1e7, "material": "C"}
    (tmp_path / "points.json").write_text(json.dumps({"format": 1, "points": points}))
    assert main(["tables", str(tmp_path)]) == 0
    keys = ("label", "primary", "viscosity_pa_s", "viscosity_pa_s_error", "diffusion_m2_s")
    assert [[row[key] for key in keys] for row in read(tmp_path)] == [
        ["fuel", "1", "20", "5", "3e-06"],
        ["dust", "0", "2e-09", "5e-10", "6"],
    ]
    keys = ("charge", "mass_kg", "number_density_m3", "density_kg_m3", "temperature_k")
    fuel, dust = ([row[key] for key in keys] for row in read(tmp_path))
    assert list(map(float, fuel)) == [6, 2e-26, 5e28, 1000, 1e7] and dust == [""] * 5
    assert [row["material"] for row in read(tmp_path)] == ["C", ""]


def test_mixtures_alone_get_one_table_with_every_pair_and_their_plasma(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = next((Path(__file__).parents[2] / "results/reference/mixtures/viscosity").glob("k0_g60_*_t120000.json"))
    (tmp_path / "viscosity").mkdir()
    shutil.copy(source, tmp_path / "viscosity/p0.json")
    point = {"point": "p0", "physical": {"mass": 2e-26, "number_density": 5e28, "temperature": 1e7}}
    (tmp_path / "points.json").write_text(json.dumps({"format": 1, "points": [point]}))
    assert main(["tables", str(tmp_path)]) == 0
    assert [path.name for path in (tmp_path / "tables").iterdir()] == ["mixtures.csv"]
    lines = read(tmp_path, "mixtures")
    assert [(line["density_kg_m3"], line["temperature_k"]) for line in lines] == [("1000", "10000000")] * 3
    assert [line[f"interdiffusion_with_{line['species_number']}"] for line in lines] == [""] * 3
    pairs = json.loads(source.read_text())["interdiffusion_pairs"]
    assert len(pairs) == 3
    for pair in pairs:
        for one, other in (pair["first"], pair["second"]), (pair["second"], pair["first"]):
            assert float(lines[one][f"interdiffusion_with_{other + 1}"]) == pytest.approx(pair["interdiffusion"])

    # The rules that the first release copied into its folders name every table as an output.
    (tmp_path / "workflow/rules").mkdir(parents=True)
    (tmp_path / "workflow/rules/present.smk").write_text('[f"{RESULTS}/{file}" for file in TABLE_FILES]')
    assert main(["tables", str(tmp_path)]) == 0
    assert all((tmp_path / name).is_file() for name in TABLE_FILES)


def test_a_csv_keeps_settings_whole_and_drops_the_digits_that_depend_on_the_cpu():
    """Both values are one state's η*, as fitted with AVX-512 and with AVX2."""
    lines = [{"t_run": 251658.24, "eta": eta} for eta in (3.577687236, 3.577687237)]
    assert as_csv(["t_run", "eta"], lines).split()[1:] == ["251658.24,3.577687"] * 2


def test_a_folder_of_format_1_still_reads(tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "data/report/format1", tmp_path, dirs_exist_ok=True)
    assert main(["tables", str(tmp_path)]) == 0
    (row,) = read(tmp_path)
    assert (row["label"], row["eta_paper"]) == ("dusty", "0.05572")
    assert float(row["viscosity_pa_s"]) == pytest.approx(0.052233e-9, rel=1e-4, abs=0)


def test_only_the_grids_finished_points_count(tmp_path, capsys):
    write_folder(tmp_path, [result(1), result(2), result(3)])
    (tmp_path / "viscosity/p1.json").write_text("")  # its job is running
    listing = {"format": 1, "points": [{"point": name} for name in ("p0", "p1", "waiting")]}
    (tmp_path / "points.json").write_text(json.dumps(listing))
    assert main(["tables", str(tmp_path)]) == 0
    assert "no result yet: 2 of" in capsys.readouterr().err
    assert [row["gamma"] for row in read(tmp_path)] == ["1"]
    (tmp_path / "points.json").unlink()
    assert main(["tables", str(tmp_path)]) == 0
    assert [row["gamma"] for row in read(tmp_path)] == ["1", "3"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("points.json", "{", "points.json is damaged"),
        ("points.json", '{"format": 2}', "upgrade ocpflow"),
        ("points.json", '{"format": 1, "points": []}', "holds no results"),
        ("viscosity/p0.json", '{"format": 1', "p0.json is not the output"),
        ("sum_rules/p0.csv", "a,b", "p0.csv is not the output"),
    ],
)
def test_a_damaged_folder_is_refused_and_keeps_its_tables(tmp_path, capsys, name, content, cause):
    tables(tmp_path, [result(1)])
    before = read(tmp_path)
    (tmp_path / name).write_text(content)
    assert main(["tables", str(tmp_path)]) == 2
    assert cause in capsys.readouterr().err
    assert read(tmp_path) == before


def test_a_file_that_cannot_be_written_is_named(tmp_path, capsys):
    (write_folder(tmp_path, [result(1)]) / "tables").write_text("in the way")
    assert main(["tables", str(tmp_path)]) == 1
    assert "cannot write" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.08412, 0.00126, "0.0841(13)"),
        (0.08412, 0.000996, "0.0841(10)"),
        (75.23, 1.52, "75.2(1.5)"),
        (1234.4, 123.4, "1234(123)"),
        (-0.00001, 0.002, "0.0000(20)"),
        (2.5, None, "2.5"),
        (math.nan, 1, ""),
    ],
)
def test_errors_in_brackets(value, error, text):
    assert with_error(value, error) == text


def test_a_label_is_no_formula_and_no_markup(tmp_path):
    tables(tmp_path, [result(1)], {0: {"label": "=A1|<b>*x*</b> 5% $y_1$ \\input{z}\nΓ"}})
    assert read(tmp_path)[0]["label"] == "'=A1|<b>*x*</b> 5% $y_1$ \\input{z} Γ"
    markdown, latex = ((tmp_path / f"tables/table2.{suffix}").read_text() for suffix in ("md", "tex"))
    assert r"| =A1\|\<b\>\*x\*\</b\> 5% \$y\_1\$ \\input{z} Γ |" in markdown
    unbroken = latex.replace(r"\penalty500{}", "")
    assert r"=A1$|$$<$b$>${*}x{*}$<$/b$>$ 5\% \$y\_1\$ \textbackslash{}input\{z\} $\Gamma$\strut} \\" in unbroken


@given(st.text(st.one_of(st.sampled_from('=+-@|&\\%,"\n\r\t{}$ '), st.characters())))
def test_any_label_fills_exactly_one_cell(label):
    table = Table("T", "c", ["a", "b"], [[label, "1"]], ["a", "b"], [{"a": label, "b": 1}])
    _, (cell, number) = csv.reader(as_csv(table.columns, table.records).encode().decode().splitlines())
    assert number == "1"
    assert not cell.lstrip().startswith(tuple("=+-@"))
    assert re.sub(r"\\.", "", as_markdown(table).splitlines()[4]).count("|") == 3
    bare = re.sub(r"\\[&%{}$#]", "", as_latex(table).splitlines()[-3])
    assert (bare.count("&"), bare.count("%"), bare.count("$") % 2) == (1, 0, 0)
    assert bare.count("{") == bare.count("}")
