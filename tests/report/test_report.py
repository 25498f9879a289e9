"""The three commands on one folder, and the page in a real browser."""

import json
import os
import shutil
import subprocess

import numpy as np
import pytest
from report.made_up import FROZEN, TOO_SHORT, campaign, result, write_folder

import ocpflow
from ocpflow.cli.main import main
from ocpflow.report.files import FIGURE_FILES, FIGURES, TABLES
from ocpflow.theory.reference_formula import SYMBOLS

LABEL = '</td><script>document.title="ran"</script><img src=x> {{ 1 + 1 }} & ' + "long" * 30


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    results = [
        result(1, eta=1.2, error=0.03),
        result(20, seed=1),
        result(20, seed=2, flags=(TOO_SHORT,)),
        result(300, eta=50, flags=(FROZEN,)),
        result(52, 2, shear=True),
    ]
    entries = {0: {"label": LABEL, "viscosity_unit": 2e-5, "diffusion_unit": 1e-7}}
    path = write_folder(tmp_path_factory.mktemp("my <results>"), results, entries)
    for command in ("tables", "figures", "report"):
        assert main([command, str(path)]) == 0
    return path


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])


@pytest.fixture
def page(browser, folder, tmp_path):
    """The report, moved away from its folder and opened offline. It may not ask for anything, or complain."""
    alone = shutil.copy(folder / "report.html", tmp_path)
    page = browser.new_page(offline=True)
    requests, complaints = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.goto(f"file://{alone}")
    yield page
    assert [url for url in requests if not url.startswith("data:")] == [f"file://{alone}"]
    assert complaints == []
    page.close()


def test_every_figure_shows_with_its_caption(page, folder):
    assert {f"figures/{path.name}" for path in (folder / "figures").iterdir()} == set(FIGURE_FILES)
    assert page.evaluate("[...document.images].map(image => image.naturalWidth)") == [1300] * len(FIGURES)
    captions = json.loads((folder / "figures/captions.json").read_text())["figures"]
    for number, figure in enumerate(captions.values(), 1):
        assert figure["caption"] in page.inner_text(f"#fig{number} figcaption")
    assert "Absent: the MD points of Bernu" in page.inner_text("#fig1")


def test_a_result_links_to_its_evidence(page):
    assert not page.is_visible("#p2")
    page.click('a[href="#p2"]')
    page.wait_for_selector("#p2", state="visible")
    text = page.inner_text("#p2")
    for expected in (TOO_SHORT, "seed 1", "seed 2", "energy drift +0.020%", "kin-pot", "Running integral"):
        assert expected in text
    sizes = page.eval_on_selector_all("#p2 path.a", "paths => paths.map(path => path.getBBox().width)")
    assert sizes == [342] * 10  # five plots of each replica, each across its whole frame
    assert "Flow profile" in page.text_content("#p4")


def test_labels_stay_text(page):
    assert page.locator("script").count() == 1  # the calculator
    assert page.title().startswith("ocpflow: my")
    assert page.locator("td").filter(has_text=LABEL).count() == 3  # results, physical units and Table II
    assert "2.400(60)e-5" in page.inner_text('[aria-label="In physical units"]')


@pytest.mark.parametrize("width", [320, 390, 1280])
def test_the_page_never_scrolls_sideways(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_tables_show_whole(page):
    hidden = "boxes => boxes.map(box => [box.scrollWidth - box.clientWidth, box.scrollHeight - box.clientHeight])"
    for media, width in (("screen", 900), ("screen", 1280), ("print", 640)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 150})  # lower than the tables
        assert np.max(page.eval_on_selector_all(".scroll", hidden)) <= 1, (media, width)


def test_columns_state_their_units(page):
    for table in ("Results", "Table II"):
        headings = [" ".join(text.split()) for text in page.locator(f'[aria-label="{table}"] th').all_inner_texts()]
        assert {"η* (m n a² ωp)", "Paper (m n a² ωp)", "Run length (1/ωp)"} <= set(headings)


def test_the_calculator_gives_what_lookup_gives(page):
    answer = ocpflow.lookup([1e-4, 0.2, 33, 190, 700, 3e4, 500], [0, 1.3, 0.5, 0, 2.8, 7, 0])
    for index, (gamma, kappa) in enumerate(zip(answer.gamma, answer.kappa, strict=True)):
        page.fill("#gamma", str(gamma))
        page.fill("#kappa", str(kappa))
        shown = page.evaluate(
            "Object.fromEntries([...document.querySelectorAll('#calculator [id]')].map(e => [e.id, e.textContent]))"
        )
        assert answer.status[index] in shown["state"]
        for name in SYMBOLS:
            for key, tolerance in ((name, 1e-3), (f"{name}_error", 0.05)):  # they are shown to 4 digits and to 2
                expected = pytest.approx(getattr(answer, key)[index], rel=tolerance, nan_ok=True)
                assert float(shown[key].replace("–", "nan")) == expected
        assert shown["eta_source"] == answer.source[index]
    for typed in ("", "-1", "1,5", "0x10", "many"):
        page.fill("#gamma", typed)
        assert "Γ must be" in page.inner_text("#state") and page.inner_text("#eta") == "–"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex on PATH")
def test_latex_tables_fit_an_articles_page(folder, tmp_path):
    shutil.copytree(folder / "tables", tmp_path, dirs_exist_ok=True)
    inputs = "".join(rf"\input{{{name}}}" for name in TABLES)
    preamble = r"\documentclass{article}\usepackage{longtable}"
    (tmp_path / "a.tex").write_text(rf"{preamble}\begin{{document}}{inputs}\end{{document}}")
    log = subprocess.check_output(["pdflatex", "-interaction=nonstopmode", "a.tex"], cwd=tmp_path, errors="replace")
    assert "Overfull" not in log


def test_two_hundred_runs_stay_small(folder, tmp_path):
    write_folder(tmp_path, campaign())
    for part in ("tables", "figures"):
        shutil.copytree(folder / part, tmp_path / part)
    assert main(["report", str(tmp_path)]) == 0
    assert (tmp_path / "report.html").read_text().count("<h4>") == 200
    assert (tmp_path / "report.html").stat().st_size < 2.5e6


def test_the_report_says_which_command_comes_first(tmp_path, capsys):
    write_folder(tmp_path, [result(1)])
    for command in ("tables", "figures"):
        assert main(["report", str(tmp_path)]) == 2
        assert f"run `ocpflow {command}`" in capsys.readouterr().err
        main(["tables", str(tmp_path)])
