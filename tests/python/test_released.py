"""What the release wrote still opens, and what it computed still comes out.

The expected values here are the released program's own output. See tests/released/README.md.
"""

import csv
import json
import re
import shlex
import shutil

import pytest

import spikeloom
from conftest import ROOT, Run

STORED = ROOT / "tests/released/stored"
CASES = json.loads((ROOT / "tests/released/figures.json").read_text())
MAPPINGS = ROOT / "tests/released/mappings"
MAPPING_OF = json.loads((MAPPINGS / "index.json").read_text())
# Their chips have other sizes than the shipped ones, so they keep their costs only without scaling.
RESIZED = {
    "stored/chip-and-workload",
    "stored/mapping",
    "stored/neuron-program",
    "lenet/seneca/fast/shared-states",
    "lenet/seneca/cycle/shared-states",
    "lenet/seneca/fast/shared-weights",
    "lenet/seneca/cycle/dropping",
}
# What `loihi` has gained.
UNBOUNDED = ["--set", "chip.core={queue_packets: null, neuron_order: rows, limits: null}"]
FINISHED = sorted(path.name for path in (STORED / "sweep/points").iterdir())


@pytest.fixture
def stored(program):
    """A copy of the stored files in the program's folder, so that no test can change them."""
    return shutil.copytree(STORED, program.folder, dirs_exist_ok=True)


def output(program, *arguments):
    finished = program.call(*arguments)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


def run_as_stored(program):
    return program.run("workload.yaml", "--mapping", "mapping.yaml", chip="chip.yaml")


def key_paths(value, path=()):
    """The path of each key, but for the hashes' keys, which are the names of files."""
    if isinstance(value, list):
        value = dict(enumerate(value))
    if not isinstance(value, dict) or path == ("provenance", "input_sha256"):
        return {path}
    return {path}.union(*(key_paths(item, (*path, key)) for key, item in value.items()))


def read_rows(path):
    with path.open(newline="") as file:
        return list(csv.reader(file))


def pinned(value):
    # Without abs=0, approx would also allow 1e-12, which is much for joules and seconds.
    return pytest.approx(value, rel=1e-9, abs=0) if isinstance(value, float) else value


def without_costs(figures):
    return {key: value for key, value in figures.items() if not isinstance(value, float)}


def assert_figures(program, expected, *arguments):
    summary = json.loads(output(program, "run", *arguments, "--json"))
    figures = summary | summary["counts"]
    assert {key: figures[key] for key in expected} == {
        key: pinned(value) for key, value in expected.items()
    }


@pytest.mark.parametrize("name", CASES)
def test_the_figures_are_those_of_the_release(program, stored, name):
    """The cases named stored/... run the stored files."""
    expected = dict(CASES[name])
    arguments = shlex.split(expected.pop("run"))
    if name in MAPPING_OF:
        arguments += ["--mapping", MAPPINGS / MAPPING_OF[name]]
    if "/loihi/" in name:
        arguments += UNBOUNDED
    if re.match(r"(cortex|hypercolumn).*/(fast|cycle)", name):
        # Learning is no longer priced as two dense integrations.
        expected = without_costs(expected)
    if name in RESIZED:
        assert_figures(program, expected, *arguments, "--set", "chip.technology.scaling=false")
        expected = without_costs(expected)
    assert_figures(program, expected, *arguments)


def test_a_summary_has_every_released_key(program, stored):
    released, run = Run(stored / "results"), run_as_stored(program)
    assert key_paths(released.summary) - key_paths(run.summary) == set()
    assert (run.digest, run.result) == (released.digest, run.result | released.result)


def test_the_tables_have_every_released_column(program, stored):
    run = run_as_stored(program)
    for table in (stored / "results").glob("*.csv"):
        columns = read_rows(run.folder / table.name)[0]
        assert set(read_rows(table)[0]) <= set(columns), table.name


def test_released_results_can_be_compared_with_new_ones(program, stored):
    run = program.run("workload.yaml", "--set", "chip.core.npes=2", chip="chip.yaml")
    text = output(program, "compare", "results", run.folder)
    assert ["chip.core.npes", "16", "2"] in [line.split() for line in text.splitlines()]
    assert "425.9 nJ" in text
    output(program, "compare", run.folder, "results/summary.json", "--out", "comparison")
    assert (stored / "comparison/report.html").is_file()


def test_the_package_reads_released_results():
    results = spikeloom.Results(STORED / "results")
    assert results.spike_digest == CASES["stored/mapping"]["spike_digest"]
    assert results.energy_j == CASES["stored/mapping"]["energy_j"]
    for table in (STORED / "results").glob("*.csv"):
        assert len(results.table(table.stem)) == len(read_rows(table)) - 1


def sweep_stored(program, *flags):
    finished = program.call("sweep", "study.yaml", "--out", "sweep", "--jobs", 1, *flags)
    assert finished.returncode == 0, finished.stderr
    with (program.folder / "sweep/results.csv").open(newline="") as file:
        return list(csv.DictReader(file)), finished.stderr


def test_a_released_sweep_is_tabulated_from_its_own_points(program, stored):
    rows, warnings = sweep_stored(program, "--collect")
    assert [row["status"] for row in rows] == ["ok", "ok", "missing", "missing"]
    assert sorted(row["summary"] for row in rows[:2]) == [f"points/{name}" for name in FINISHED]
    for row in rows[:2]:
        released = json.loads((STORED / "sweep" / row["summary"]).read_text())
        assert float(row["energy_j"]) == released["energy_j"]
    assert "2 points have the results of release 0.1.0" in warnings


def test_a_released_sweep_resumes_without_mixing_two_cost_models(program, stored):
    rows, _ = sweep_stored(program)
    assert [(row["chip.core.npes"], row["chip.clock"], row["status"]) for row in rows] == [
        (npes, clock, "ok") for npes in ("2", "4") for clock in ("200 MHz", "500 MHz")
    ]
    released = json.loads((STORED / "sweep/points" / FINISHED[0]).read_text())
    assert {row["spike_digest"] for row in rows} == {released["spike_digest"]}
    assert all(row["feasible"] for row in rows)
    for name in FINISHED:
        path = f"sweep/points/{name}"
        assert (stored / path).read_bytes() == (STORED / path).read_bytes()
