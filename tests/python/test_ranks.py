"""Boards of several chips, in one process and over MPI."""

import json
import subprocess
import sys

import pytest

from conftest import PROGRAM

BOARD = [
    "--set",
    "chip={chips: {width: 2, height: 2}, mesh: {width: 2, height: 2}, mapping: {effort: 0.02}}",
]
TRANSPORTS = {
    "shared memory": ["--mca", "btl", "self,vader"],
    "TCP": ["--mca", "btl", "self,tcp", "--mca", "btl_tcp_if_include", "lo"],
}
WORKLOADS = {
    "life": ["life", "--set", "workload={size: 48, generations: 6}"],
    "lenet": [
        "lenet",
        "--mapper",
        "even",
        "--set",
        "workload.samples=3",
        "--set",
        "chip.core.weights_in=shared",
    ],
    "gated": [
        "life",
        "--set",
        "workload={size: 32, generations: 4, sample_period: 1 ms}",
        "--set",
        "chip={voltage: auto, power: {idle: clock-gated}}",
    ],
    "learning": [
        "diehl-cook",
        "--mapper",
        "even",
        "--set",
        "workload={training_images: 6, naming_images: 2, held_out: 2}",
    ],
    "terabrain": [
        "terabrain",
        "--set",
        "workload={neurons: 5000, connections: 16, packet: 40, cycles: 4, leak: 2}",
        "--set",
        "chip.connection_lists=storage",
    ],
}


def mpirun(program, ranks, *arguments, transport="shared memory", executable=PROGRAM):
    launcher = [
        "mpirun",
        "--allow-run-as-root",
        "--oversubscribe",
        "--mca",
        "pml",
        "ob1",
        "--mca",
        "oob_tcp_if_include",
        "lo",
        *TRANSPORTS[transport],
    ]
    return subprocess.run(
        [*launcher, "-n", str(ranks), executable, *arguments],
        capture_output=True,
        text=True,
        cwd=program.folder,
        timeout=200,
        check=False,
    )


def summary_of(finished):
    assert finished.returncode == 0, finished.stderr
    return json.loads(finished.stdout) | {"host": None}


@pytest.mark.parametrize("timing", ["fast", "cycle"])
@pytest.mark.parametrize("workload", WORKLOADS)
def test_any_number_of_ranks_gives_the_same_summary(program, workload, timing):
    command = ["run", "seneca", *WORKLOADS[workload], *BOARD, "--json", "--timing"]
    alone = summary_of(program.call(*command, timing))
    assert alone["energy_by_component_j"]["chip_links"] > 0
    assert alone["spike_digest"] == summary_of(program.call(*command, "none"))["spike_digest"]
    for transport in TRANSPORTS if timing == "fast" else ["shared memory"]:
        for ranks in (2, 4):
            assert (
                summary_of(mpirun(program, ranks, *command, timing, transport=transport)) == alone
            )


@pytest.mark.parametrize(
    ("core", "component"),
    [("{kind: rtl, back_pressure: 0.3}", "rtl"), ("{controller: firmware}", "controller")],
)
def test_rtl_and_firmware_cores_give_the_same_summary_on_two_ranks(program, core, component):
    spread = "chip={dataflow: {window: 4}, mapping: {mapper: even, pins: [{cores: 4}]}}"
    life = ["life", "--set", "workload={size: 16, generations: 3}"]
    command = ["run", "seneca", *life, *BOARD, "--set", spread, "--set", f"chip.core={core}"]
    alone = summary_of(program.call(*command, "--json"))
    assert alone["energy_by_component_j"]["chip_links"] > 0
    assert alone["energy_by_component_j"][component] > 0
    ideal = summary_of(program.call(*command, "--json", "--timing", "none"))
    assert alone["spike_digest"] == ideal["spike_digest"]
    assert summary_of(mpirun(program, 2, *command, "--json")) == alone


def test_ranks_with_threads_and_large_slices_give_the_same_summary(program):
    size = "workload={size: 400, generations: 3}"
    command = ["run", "seneca", "life", *BOARD, "--set", size, "--json", "--threads"]
    alone = summary_of(program.call(*command, "1"))
    shared = mpirun(program, 2, *command, "2")
    assert summary_of(shared) == alone
    assert "no effect from --threads" not in shared.stderr


def test_probes_faults_and_saved_state_come_together_on_rank_0(program):
    board = (
        "chip={chips: {width: 2}, host: {x: 9}, faults: [{kind: datapath, count: 30, at: trained}]}"
    )
    command = [
        "run",
        "gpu-9800gt",
        "cortex",
        "--set",
        board,
        "--set",
        "workload={per_class: 1, epochs: 2, retraining_epochs: 1, held_out: 0,"
        " save: true, probes: [{layers: level1}]}",
    ]
    assert program.call(*command, "--out", "one").returncode == 0
    assert mpirun(program, 2, *command, "--out", "two").returncode == 0
    for name in (
        "cortex.npy",
        "spikes.csv",
        "faults.csv",
        "cores.csv",
        "links.csv",
        "layers.csv",
        "energy.csv",
    ):
        assert (program.folder / "one" / name).read_bytes() == (
            program.folder / "two" / name
        ).read_bytes(), name


def test_a_link_adds_its_latency_and_its_time_on_the_wire(program):
    program.write("trace.csv", "created,source,destination,flits\n0,0,1,1\n")
    for timing in ("fast", "cycle"):

        def latency(link, timing=timing):
            board = f"chip={{mesh: {{width: 1, height: 1}}, chips: {{width: 2, link: {link}}}}}"
            return summary_of(
                program.call(
                    "noc",
                    "seneca",
                    "--trace",
                    "trace.csv",
                    "--set",
                    board,
                    "--timing",
                    timing,
                    "--json",
                )
            )["mean_latency_cycles"]

        usual = latency("{latency: 1 us, bits_per_second: 6.4e9}")
        assert usual == pytest.approx(8 + 200 + 1, abs=2)
        assert latency("{latency: 2 us, bits_per_second: 6.4e9}") == usual + 200
        assert latency("{latency: 1 us, bits_per_second: 6.4e8}") == usual + 9


def test_the_mapper_keeps_traffic_off_the_links_between_chips(program):
    def between_chips(*more):
        return summary_of(program.call("run", "seneca", "life", *BOARD, "--json", *more))[
            "energy_by_component_j"
        ]["chip_links"]

    assert between_chips() < 0.2 * between_chips("--mapper", "random")


def test_a_failure_ends_the_job_with_its_cause(program):
    finished = mpirun(program, 2, "run", "seneca", "life")
    assert (finished.returncode, finished.stderr.count("chips to share out is 1")) == (
        2,
        1,
    )
    # Only the second chip holds neurons, so only rank 1 meets the error.
    finished = mpirun(
        program,
        2,
        "run",
        "seneca",
        "growth-transform",
        "--set",
        "workload.k=1",
        "--set",
        "chip={chips: {width: 2}, mapping: {pins: [{x: [8, 15]}]}}",
    )
    assert finished.returncode == 2
    assert "rank 1: in iteration" in finished.stderr


def test_tiles_that_stall_at_full_fifos_keep_their_times_on_two_ranks(program):
    small_fifos = "chip.noc={input_fifo_flits: 2, output_fifo_flits: 2, buffer_flits: 2}"
    brain = "workload={neurons: 20000, connections: 32, packet: 200, cycles: 5}"
    command = ["run", "seneca", "terabrain", "--timing=cycle", "--mapper=even", "--json"]
    command += ["--set", small_fifos, "--set", brain, "--set", "chip.chips.width=2"]
    assert summary_of(mpirun(program, 2, *command)) == summary_of(program.call(*command))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (["--seed=2"], "the seed"),
        (["--set=chip.core.npes=2"], "the chip"),
        (["--mapper=random"], "the mapping"),
        (["--out=results"], "what to record"),
    ],
)
def test_ranks_that_were_given_different_runs_say_so(program, change, cause):
    command = ["run", "seneca", *WORKLOADS["life"], *BOARD]
    finished = mpirun(program, 1, *command, ":", "-n", "1", PROGRAM, *command, *change)
    assert finished.returncode == 2
    assert f"ranks 0 and 1 differ in {cause}" in finished.stderr


def test_python_runs_alone_within_a_job(program):
    script = """
import os, pathlib, spikeloom
rank = int(os.environ["OMPI_COMM_WORLD_RANK"])
run = spikeloom.run("seneca", "life", {"workload.size": 16}, seed=rank, timing="none")
pathlib.Path(f"{rank}.txt").write_text(run.spike_digest)
"""
    finished = mpirun(program, 2, "-c", script, executable=sys.executable)
    assert finished.returncode == 0, finished.stderr
    for seed in (0, 1):
        command = ["run", "seneca", "life", "--set=workload.size=16", "--timing=none", "--json"]
        alone = summary_of(program.call(*command, "--seed", seed))
        assert (program.folder / f"{seed}.txt").read_text() == alone["spike_digest"]


@pytest.mark.parametrize(
    ("variable", "name"), [("PMI_SIZE", "MPICH"), ("SLURM_STEP_NUM_TASKS", "Slurm")]
)
def test_other_launchers_are_said_to_be_unsupported(program, monkeypatch, variable, name):
    monkeypatch.setenv(variable, "4")
    finished = program.call("run", "seneca", "life", "--timing=none")
    assert finished.returncode == 0
    assert name in finished.stderr
    assert "each of the 4" in finished.stderr


def test_a_sweep_is_spread_over_ranks(program):
    program.write("study.yaml", "{chip: seneca, workload: life, seeds: 5}")
    assert program.call("sweep", "study.yaml", "--out", "one").returncode == 0
    assert mpirun(program, 2, "sweep", "study.yaml", "--out", "two").returncode == 0
    assert (program.folder / "one/results.csv").read_text() == (
        program.folder / "two/results.csv"
    ).read_text()
