"""The example notebook, and how results look in one."""

import nbformat
import pytest
from nbclient import NotebookClient

import spikeloom
from conftest import ROOT
from spikeloom.display import with_prefix


def test_the_notebook_shows_a_run_and_plots_the_tutorials_front(tmp_path):
    (tmp_path / "outside").symlink_to(ROOT / "examples/outside")
    notebook = nbformat.read(ROOT / "examples/nir_to_front.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300).execute(cwd=tmp_path)
    run, _, front, plot = (cell.outputs[-1].data for cell in notebook.cells if cell.get("outputs"))
    assert "accuracy = 0.87" in run["text/html"]
    assert [f"{clock} MHz" in front["text/html"] for clock in (100, 200, 400, 800)] == [0, 1, 1, 0]
    assert "image/png" in plot


@pytest.mark.parametrize(
    ("value", "text"),
    [(112.64e-6, "112.6 µs"), (0.99996, "1 s"), (0, "0 s"), (5e-21, "0.005 as"), (2e7, "2e+04 ks")],
)
def test_a_figure_gets_the_prefix_that_suits_it(value, text):
    assert with_prefix(value, "s") == text


def test_a_run_shows_its_costs_and_caveats_and_names_stay_text():
    workload = {
        "type": "network",
        "steps": 4,
        "populations": [
            {"name": "in", "size": 1, "stimulus": {"kind": "constant"}},
            {"name": "<img src=x>", "size": 1, "model": "lif"},
        ],
        "projections": [{"from": "in", "to": "<img src=x>", "kind": "dense", "weights": 1}],
    }
    run = spikeloom.run("seneca", workload, {"chip.clock": "2 GHz"})
    html = run._repr_html_()
    assert "<img" not in html
    assert "&lt;img src=x&gt;" in html
    assert f"{with_prefix(run.energy_j / 4, 'J')} for a sample" in html
    assert all(label in html for label in ("Not feasible", "Standing", "Not modelled"))


def test_no_joules_are_shown_without_hardware_or_for_relative_costs():
    short = {"workload.generations": 2}
    assert "Energy" not in spikeloom.run("seneca", "life", short, timing="none")._repr_html_()
    relative = spikeloom.run("seneca-sensim", "life", short)._repr_html_()
    assert "relative units for a sample" in relative
