"""Growth-transform neurons against their specification's figures and a direct evaluation."""

import numpy as np
import pytest
import scipy.io

STATES = [{"record": ["p_plus", "p_minus"]}]


def clusters(overlap, count=4, density=100):
    return [{"width": 100 / count, "density": density, "overlap": overlap}] * count


def states_of(run, steps, neurons):
    return np.stack(
        [run.raster("neurons", steps, neurons, name) for name in ("p_plus", "p_minus")], axis=-1
    )


def coupling_of(run):
    return scipy.io.mmread(run.folder / "coupling.mtx").toarray().astype(np.float32).astype(float)


def alternating(neurons):
    return np.array([[i % 2, 1 - i % 2] for i in range(neurons)])


def objective(q, y, p):
    u = np.abs(p - 0.5)
    return (0.5 * p * (q @ p) - (q @ y) * p + 0.8 * (u + 9 * np.minimum(u, 0.001))).sum()


def test_the_small_exact_case(program):
    matrix = program.write("q.csv", "1,0.5,0\n0.5,1,0.25\n0,0.25,1\n")
    stimulus = program.write("y.csv", "0.6,0.4\n0.4,0.6\n1,0\n")
    run = program.run(
        "growth-transform", matrix=matrix, stimulus_file=stimulus, probes=STATES, save_raster=True
    )
    expected = [
        [0.5000227056, 0.5000340571, 0.5002157114],
        [0.4964090500, 0.4964317375, 0.4967951454],
    ]
    assert states_of(run, 1000, 3)[:2, :, 0] == pytest.approx(np.array(expected), abs=6e-11)
    raster = [(row["neuron"], row["component"]) for row in run.table("raster.csv")]
    assert [[raster.count((neuron, sign)) for sign in ("1", "-1")] for neuron in "012"] == [
        [78, 77],
        [76, 75],
        [51, 51],
    ]


@pytest.mark.parametrize(
    ("overlap", "spikes", "final"), [(0, 21229, -32817), (20, 9962, -46802), (100, 1954, -124321)]
)
def test_the_reference_examples_totals(program, overlap, spikes, final):
    result = program.run("growth-transform", timing="none", clusters=clusters(overlap)).result
    assert result["spikes"] == pytest.approx(spikes, rel=0.25)
    assert result["objective"] == pytest.approx(final, rel=0.02)


def test_the_invariants(program):
    probes = [
        {"record": ["p_plus", "p_minus"], "steps": step} for step in [*range(0, 1000, 50), 999]
    ]
    run = program.run(
        "growth-transform", timing="none", probes=probes, save_matrix=True, save_raster=True
    )
    states = states_of(run, 1000, 1000)[[probe["steps"] for probe in probes]]
    assert np.abs(states.sum(axis=-1) - 1).max() < 1e-12
    assert states.min() >= 0
    values = [objective(coupling_of(run), alternating(1000), p) for p in states]
    assert np.diff(values[:-1]).max() <= 0.1
    assert run.result["objective"] == pytest.approx(values[-1], abs=1e-3)
    # The state of step 50 is that after iteration 51, which is close to the one before.
    curve = dict(run.result["objective_by_iteration"])
    assert [curve[iteration] for iteration in range(50, 1000, 50)] == pytest.approx(
        values[1:-1], rel=1e-3
    )
    assert curve[1000] == run.result["objective"]
    places = [(row["iteration"], row["neuron"]) for row in run.table("raster.csv")]
    assert len(set(places)) == len(places) == run.result["spikes"]


def test_other_constants_and_a_scaled_matrix_follow_the_formula(program):
    constants = {"k": 700, "lambda": 0.5, "epsilon": 0.002, "w": 6}
    run = program.run(
        "growth-transform",
        neurons=60,
        iterations=30,
        max_row_sum=5,
        probes=STATES,
        save_matrix=True,
        **constants,
    )
    q = coupling_of(run)
    assert run.result["coupling_scale"] == pytest.approx(5 / q.sum(axis=1).max())
    q *= run.result["coupling_scale"]
    p = np.full((60, 2), 1 / 60)
    for actual in states_of(run, 30, 60):
        u = p - 0.5
        p = p * (
            700 + q @ (alternating(60) - p) - 0.5 * np.sign(u) * np.where(np.abs(u) <= 0.002, 6, 1)
        )
        p /= p.sum(axis=1, keepdims=True)
        assert actual == pytest.approx(p, abs=1e-9)
    assert "growth factor is not positive" in program.error("growth-transform", k=1)


def test_the_generator_keeps_to_its_clusters(program):
    shape = [
        {"width": 20, "density": 50, "overlap": 10},
        {"width": "30%", "density": 100},
        {"width": 40, "density": 5, "overlap": 30},
    ]
    q = coupling_of(
        program.run(
            "growth-transform", clusters=shape, iterations=1, save_matrix=True, timing="none"
        )
    )
    assert np.array_equal(np.diag(q), np.ones(1000))
    np.fill_diagonal(q, 0)
    parts = [slice(0, 200), slice(200, 500), slice(500, 900), slice(900, 1000)]
    shares = np.array([[np.mean(q[a, b] > 0) for b in parts] for a in parts])
    expected = np.array([[0.5, 0.1, 0.3, 0], [0.1, 1, 0, 0], [0.3, 0, 0.05, 0], [0, 0, 0, 0]])
    assert shares == pytest.approx(expected, abs=0.012)
    assert not shares[expected == 0].any()
    assert q[q > 0].mean() == pytest.approx(0.5, abs=0.005)


def test_one_digest_on_any_chip_and_from_a_saved_matrix(program):
    small = {"neurons": 400, "iterations": 20, "clusters": clusters(5, density=30)}
    alone = program.run("growth-transform", timing="none", save_matrix=True, **small)
    for arguments, timing in (((), "fast"), ((), "cycle"), (("--mapper", "random"), "fast")):
        run = program.run("growth-transform", *arguments, timing=timing, **small)
        assert (run.digest, run.result) == (alone.digest, alone.result)
        assert run.summary["counts"]["synaptic_ops"] == 20 * alone.result["couplings"]
        assert run.summary["counts"]["packets"] >= 20 * 400
        assert run.summary["energy_by_component_j"]["noc"] > 0
    assert (
        program.run("growth-transform", matrix=alone.folder / "coupling.mtx", iterations=20).digest
        == alone.digest
    )
    dense = program.run("growth-transform", coupling="dense", **small)
    assert dense.summary["counts"]["synaptic_ops"] == 20 * 400**2
    assert dense.result["objective"] == pytest.approx(alone.result["objective"])
    others = [{"matrix_seed": 2}, {"stimulus": "random"}, {"stimulus": "random-signed"}]
    assert (
        len(
            {
                alone.digest,
                *(program.run("growth-transform", **small, **other).digest for other in others),
            }
        )
        == 4
    )
    assert program.run("growth-transform", stimulus="zero", **small).result["spikes"] == 0


def test_a_lost_value_changes_the_answer(program):
    lossy = ("--set", "chip.noc={flow_control: dropping, input_fifo_flits: 1}")
    summary = program.run(
        "growth-transform", *lossy, timing="cycle", neurons=400, iterations=5
    ).summary
    assert summary["counts"]["dropped_packets"] > 0
    assert summary["spike_digest"] != summary["ideal"]["spike_digest"]


def test_bad_matrices_are_refused(program):
    assert "must be symmetric" in program.error(
        "growth-transform", matrix=program.write("q.csv", "1,2\n3,1\n")
    )
    short = "%%MatrixMarket matrix coordinate real general\n2 2 999999999999\n1 1 1\n"
    assert "q.mtx:3" in program.error("growth-transform", matrix=program.write("q.mtx", short))
    assert "of this computer's memory" in program.error("growth-transform", neurons=10**7)


def test_a_percentage_above_100_is_not_taken_in_silence(program):
    assert "from 0 to 100" in program.error("growth-transform", clusters=[{"density": 150}])
    run = program.run("growth-transform", clusters=[{"density": "150%"}], neurons=20, timing="none")
    assert sum("150%, and is taken as 100%" in text for text in run.summary["warnings"]) == 1


def test_a_background_couples_all_pairs_that_nothing_else_covers(program):
    layout = [{"width": 30, "density": 50, "overlap": 20}, {"width": 30, "density": 0}]
    run = program.run(
        "growth-transform",
        timing="none",
        iterations=1,
        clusters=layout,
        background=5,
        save_matrix=True,
    )
    joined = np.triu(coupling_of(run) != 0, 1)
    groups = [slice(0, 300), slice(300, 600), slice(600, 1000)]
    shares = [
        joined[first, second].mean() * (2 if first == second else 1)
        for place, first in enumerate(groups)
        for second in groups[place:]
    ]
    assert shares == pytest.approx([0.5, 0.2, 0.05, 0, 0.05, 0.05], abs=0.01)
