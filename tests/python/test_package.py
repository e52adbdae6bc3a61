"""The Python package."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import nir
import numpy as np
import pytest
from distributed import Client, LocalCluster

import spikeloom
from conftest import ROOT


def test_names_paths_and_dicts_give_the_command_lines_results(program, monkeypatch):
    monkeypatch.chdir(program.folder)
    program.write("blinker.cells", "OOO\n")
    chip = program.write("my chip.yaml", "extends: seneca\ncore: {npes: 2}\n")
    expected = program.run("life", chip=chip, pattern="blinker.cells", size=16).summary
    settings = {"workload.pattern": "blinker.cells", "workload.size": np.int64(16)}
    for results in (
        spikeloom.run(chip, "life", settings),
        spikeloom.run(
            {"extends": "seneca", "core": {"npes": 2}},
            {"extends": "life", "pattern": "blinker.cells", "size": 16},
        ),
        spikeloom.run({"core": {"kind": "seneca", "npes": 2}}, "life", settings, out="kept"),
    ):
        assert (results.energy_j, results.result["population"]) == (expected["energy_j"], 3)
        assert results.table("energy")["energy_j"].sum() == pytest.approx(results.energy_j)
    assert spikeloom.Results("kept").spike_digest == expected["spike_digest"]


def test_arrays_and_graphs_go_in_and_arrays_come_out():
    weight = np.array([[1.0, 2], [3, -4]])
    graph = nir.NIRGraph.from_list(nir.Linear(weight))
    results = spikeloom.run("loihi", graph, {"workload.input": np.array([[1, 0], [2, 1]])})
    assert results.result["outputs"].tolist() == [list(weight @ [3, 1])]


def test_runs_from_threads_do_not_disturb_each_other():
    def digest(seed):
        return spikeloom.run("seneca", "life", {"workload.generations": 3}, seed=seed).spike_digest

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(digest, range(12))) == [digest(seed) for seed in range(12)]


def test_bad_input_raises_the_command_lines_message(program):
    printed = program.error("life", "--set", "chip.core.npse=2")
    with pytest.raises(spikeloom.InputError) as caught:
        spikeloom.run("seneca", "life", {"chip.core.npse": 2})
    assert printed == f"error: {caught.value}\n"


def test_a_dask_cluster_gives_the_local_table_though_a_worker_is_killed(tmp_path):
    study = {
        "chip": "seneca",
        "workload": "life",
        "set": {"workload.size": 128},
        "seeds": 4,
        "axes": {"chip.core.npes": np.array([1, 2, 4]), "chip.core.max_neurons": [1, 2000]},
    }
    local = spikeloom.sweep(study, tmp_path / "local")
    assert local["status"].value_counts().to_dict() == {"ok": 12, "refused": 12}

    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        victim = next(iter(client.run(os.getpid).values()))
        done_at_kill = []

        def kill_on_the_way():
            while not (done := list(tmp_path.glob("dask/points/*.json"))):
                time.sleep(0.005)
            os.kill(victim, signal.SIGKILL)
            done_at_kill.append(len(done))

        threading.Thread(target=kill_on_the_way, daemon=True).start()
        remote = spikeloom.sweep(study, tmp_path / "dask", executor=client.get_executor())
    assert done_at_kill[0] < 24
    assert remote.equals(local)


def test_the_optuna_example_prints_a_front():
    command = [sys.executable, ROOT / "examples/optuna_search.py", "--trials", "8"]
    rows = subprocess.check_output(command, text=True).splitlines()[1:]
    energies = [float(row.split(",")[0]) for row in rows]
    assert 0 < min(energies) == energies[0]


def test_the_warnings_of_runs_and_sweeps_are_logged(tmp_path, caplog):
    run = spikeloom.run("seneca", "life", {"chip.evaluation.period_cycles": 7})
    assert caplog.messages == run.warnings != []
    study = {"chip": "seneca", "workload": "life", "constraints": ["latency_s <= 1 ns"]}
    with ThreadPoolExecutor(1) as pool:
        for name, executor in (("local", None), ("spread", pool)):
            caplog.clear()
            spikeloom.sweep(study, tmp_path / name, executor=executor)
            assert any("latency_s <= 1 ns" in message for message in caplog.messages)
