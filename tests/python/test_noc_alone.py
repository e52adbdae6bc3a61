"""`spikeloom noc`: replayed runs, tables of rates, the window, buffers and the load sweep."""

import csv
import json
import resource
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

from conftest import PROGRAM


def study(program, *arguments):
    finished = program.call("noc", "seneca", "--json", *arguments)
    assert finished.returncode == 0, finished.stderr
    return json.loads(finished.stdout)


def refusal(program, *arguments):
    finished = program.call("noc", "seneca", *arguments)
    assert finished.returncode == 2, finished.stderr
    return finished.stderr


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("timing", ["fast", "cycle"])
@pytest.mark.parametrize(
    ("workload", "size"),
    [
        ("life", {"size": 32, "generations": 3}),
        ("terabrain", {"neurons": 4096, "connections": 8, "packet": 20, "cycles": 2}),
    ],
)
def test_a_runs_trace_replays_with_the_same_flit_hops(program, workload, size, timing):
    mapper = "even" if workload == "terabrain" else "random"
    scattered = ("--set", f"chip.mapping={{mapper: {mapper}, grain: 0}}")
    run = program.run(workload, "--trace", "packets", *scattered, timing=timing, **size)
    replay = study(program, "--trace", run.folder / "packets.csv", "--out", "replay")
    assert replay["flit_hops"] == run.summary["counts"]["flit_hops"] > 0
    again = study(program, "--trace", "replay/packets.csv")
    assert again["mean_latency_cycles"] == replay["mean_latency_cycles"]


@pytest.mark.parametrize("noc", ["routing: xy-yx", "topology: torus", "charge_sync: false"])
def test_a_replay_takes_the_same_trees_at_the_same_price(program, noc):
    chip = ("--set", f"chip.noc={{{noc}}}", "--set", "chip.mapping.effort=0")
    run = program.run("lenet", "--trace", "packets", *chip, timing="cycle", samples=1)
    replay = study(program, "--trace", run.folder / "packets.csv", *chip)
    assert replay["flit_hops"] == run.summary["counts"]["flit_hops"]
    assert replay["energy_j"] == pytest.approx(run.summary["energy_by_component_j"]["noc"])


def test_a_trace_without_message_numbers_is_grouped_by_its_other_cells(program):
    program.write(
        "old.csv",
        "sent_s,arrived_s,source,destination,kind,layer,step,packets,flits\n"
        '1e-6,2e-6,host,"core (2, 0)",spikes,in,0,2,6\n'
        '1e-6,2e-6,host,"core (3, 0)",spikes,in,0,2,6\n',
    )
    replay = study(program, "--trace", "old.csv", "--out", "out", "--set", "chip.clock=100 MHz")
    assert (replay["packets"], replay["flit_hops"]) == (2, 6 * 3)
    first = rows(program.folder / "out/packets.csv")[0]
    assert list(first.values())[:4] == ["100", "host", "2 3", "3"]
    small = ("--set", "chip.mesh.width=3")
    assert "old.csv:3" in refusal(program, "--trace", "old.csv", *small)


def test_packets_flit_hops_and_energy_cover_the_same_window(program):
    traffic = ("--pattern", "bit-complement", "--load", "0.1", "--packet-flits", "4")
    summary = study(program, *traffic, "--out", "out", "--set", "chip.noc.energy_per_bit=1 pJ")
    sources = [int(row["source"]) for row in rows(program.folder / "out/packets.csv")]
    hops = sum(abs(7 - 2 * (node % 8)) + abs(7 - 2 * (node // 8)) for node in sources)
    assert (summary["packets"], summary["flit_hops"]) == (len(sources), 4 * hops)
    assert summary["energy_j"] == pytest.approx(4 * hops * 32e-12)


def test_a_table_of_rates_sends_each_pairs_share(program):
    program.write("rates.csv", "source,destination,rate,flits\n0,7,0.1,2\n9,10 17,0.05,\n3,4,0,1\n")
    study(program, "--rates", "rates.csv", "--cycles", "40000", "--out", "out")
    packets = rows(program.folder / "out/packets.csv")
    kinds = [(row["source"], row["destination"], row["flits"]) for row in packets]
    assert set(kinds) == {("0", "7", "2"), ("9", "10 17", "1")}
    assert kinds.count(("0", "7", "2")) == pytest.approx(4000, rel=0.05)
    assert kinds.count(("9", "10 17", "1")) == pytest.approx(2000, rel=0.07)
    scaled = study(program, "--rates", "rates.csv", "--cycles", "40000", "--load", "0.008")
    assert scaled["offered_load"] == pytest.approx(0.008, rel=0.03)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("source,destination\n0,1\n", "source,destination,rate"),
        ("source,destination,rate\n0,1,2\n", "rates.csv:2"),
        ("source,destination,rate\n0,64,0.1\n", "destination"),
        ("source,destination,rate\n0,1,0\n", "no rate above 0"),
        ("source,destination,rate\n5,0,1,0.05\n", "has 4 cells"),
        ("source,destination,rate,packet_flits\n0,1,0.1,4\n", "Call it 'flits'"),
        ('source,destination,rate\n0,"[1, 2]",0.1\n', "only spaces"),
    ],
)
def test_a_wrong_table_of_rates_is_refused(program, table, words):
    assert words in refusal(program, "--rates", program.write("rates.csv", table))


def test_rates_may_come_from_numpy_and_stop_at_one(program):
    np.savetxt(program.folder / "r.csv", [[0, 7, 0.5]], header="source destination rate")
    summary = study(program, "--rates", "r.csv", "--load", "0.5", "--cycles", "100")
    assert summary["packets"] == 100
    assert "would pass 1" in summary["warnings"][0]


def test_a_link_that_limits_the_mesh_is_busy_past_saturation(program):
    # A quarter of all flits cross the middle each way, over eight links.
    summary = study(program, "--pattern=uniform", "--load=0.8", "--cycles=2000", "--out=out")
    busiest = max(float(row["utilisation"]) for row in rows(program.folder / "out/links.csv"))
    assert busiest == pytest.approx(summary["accepted_load"] * 64 / 4 / 8, rel=0.07)


def test_a_sweep_that_starts_too_high_takes_smaller_steps(program):
    summary = study(program, "--pattern=transpose", "--sweep", "--load=0.3", "--cycles=3000")
    assert summary["saturation_load"] == pytest.approx(1 / 7, rel=0.08)
    assert "the steps are 0.075" in summary["warnings"][0]


def test_a_buffers_occupancy_is_its_flits_times_their_stay(program):
    # Both packets want node 1's sink in cycle 5. The one from node 0 loses, so each of its four
    # flits stays for five cycles. The last tail arrives in cycle 15.
    program.write("two.csv", "created,source,destination,flits\n0,0,1,4\n0,2,1,4\n")
    study(program, "--trace", "two.csv", "--out", "out")
    at_router = {
        row["from"]: (16 * float(row["mean_flits"]), int(row["peak_flits"]))
        for row in rows(program.folder / "out/buffers.csv")
        if row["at"] == "router (1, 0)"
    }
    assert at_router == {"router (0, 0)": (4 * 5, 4), "router (2, 0)": (4 * 1, 1)}


def test_a_sweep_finds_where_the_busiest_link_fills(program):
    # Under transpose, seven nodes share the busiest link.
    traffic = ("--pattern", "transpose", "--sweep", "--cycles", "4000")
    summary = study(program, *traffic, "--out", "out")
    assert summary["saturation_load"] == pytest.approx(1 / 7, rel=0.05)
    curve = rows(program.folder / "out/curve.csv")
    assert float(curve[0]["mean_latency_cycles"]) == pytest.approx(3 * 5.25 + 1 + 4, rel=0.03)
    assert [float(row["load"]) for row in curve] == [point["load"] for point in summary["curve"]]
    picture = ElementTree.parse(program.folder / "out/curve.svg")
    assert len(picture.findall(".//{*}circle")) == len(curve)
    adaptive = study(program, *traffic, "--set", "chip.noc.routing=adaptive")
    assert adaptive["saturation_load"] > 1.5 / 7


def test_a_mesh_too_large_for_the_computer_says_so():
    traffic = ["--pattern", "uniform", "--load", "0.01", "--cycles", "10", "--warm-up", "0"]
    finished = subprocess.run(
        [PROGRAM, "noc", "seneca", *traffic, "--set", "chip.mesh={width: 1024, height: 1024}"],
        capture_output=True,
        text=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30)),
    )
    assert finished.returncode == 1
    assert "too little memory" in finished.stderr
