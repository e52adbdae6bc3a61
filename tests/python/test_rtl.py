"""The shipped RTL under other tools, and the files that an RTL core writes."""

import re
import subprocess

import pytest

from conftest import ROOT

BENCH = ROOT / "rtl/tile_bench.sv"
SOURCES = sorted(set(ROOT.glob("rtl/*.sv")) - {BENCH}, key=lambda path: path.stem != "tile_pkg")
SMALL = {"size": 8, "generations": 3}


def core(setting):
    return "--set", f"chip.regions.0.core.{setting}"


@pytest.mark.parametrize("lanes", [1, 4, 8])
def test_it_is_clean_under_verilators_lint(lanes):
    command = ["verilator", "--lint-only", "-Wall", f"-GLANES={lanes}", "--top", "neuron_core"]
    finished = subprocess.run([*command, *SOURCES], capture_output=True, text=True, check=False)
    assert (finished.returncode, finished.stderr) == (0, "")


def test_yosys_synthesises_it_without_latches():
    small = "chparam -set NEURONS 64 -set WORDS 64 -set SLOTS 2 -set LANES 2 neuron_core"
    script = (
        f"{small}; synth -top neuron_core -run :fine; check -assert; select -assert-none t:$dlatch"
    )
    subprocess.run(["yosys", "-q", "-p", script, *SOURCES], check=True)


def test_icarus_replays_the_vectors_and_notices_a_wrong_one(program):
    program.run("life", *core("vectors=hex"), chip="rtl-demo", **SMALL)
    subprocess.run(
        ["iverilog", "-g2012", "-o", program.folder / "bench", *SOURCES, BENCH],
        check=True,
        capture_output=True,
    )

    def replay():
        command = ["vvp", "bench", "+vectors=hex/core_0_0"]
        return subprocess.run(
            command, cwd=program.folder, capture_output=True, text=True, check=False
        ).stdout

    expected = program.folder / "hex/core_0_0.expected.hex"
    flits = expected.read_text().split()
    assert len(flits) > 50
    assert f"PASS: {len(flits)} flits" in replay()
    flits[40] = f"{int(flits[40], 16) ^ 1:016x}"
    expected.write_text("\n".join(flits))
    assert "flit 40 is" in replay()


def test_the_waveform_has_each_clock_cycle_that_was_counted(program):
    run = program.run("life", *core("waveforms=waves"), chip="rtl-demo", **SMALL)
    header, changes = (program.folder / "waves/core_0_0.vcd").read_text().split("$enddefinitions")
    clock = re.search(r"\$var wire +1 (\S+) clk ", header)[1]
    counted = sum(int(row["count"]) for row in run.table("energy.csv") if row["component"] == "rtl")
    assert changes.splitlines().count("1" + clock) == counted
    times = [int(time) for time in re.findall(r"^#(\d+)$", changes, re.MULTILINE)]
    assert re.search(r"\$timescale\s+1fs", header)
    assert 0.9 * run.summary["duration_s"] < times[-1] * 1e-15 < run.summary["duration_s"]


@pytest.mark.parametrize("setting", ["vectors=kept", "waveforms=kept"])
def test_its_files_are_replaced_only_when_asked(program, setting):
    program.run("life", *core(setting), chip="rtl-demo", **SMALL)
    assert "exists already" in program.error("life", *core(setting), chip="rtl-demo", **SMALL)
    program.run("life", *core(setting), "--force", chip="rtl-demo", **SMALL)
