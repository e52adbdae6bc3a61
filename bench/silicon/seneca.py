"""The ratios that SENECA's authors give for a keyword network, from a simulation of their design.

They publish no event counts, so the input is taken to have no zeros, and the hidden layers half.
"""

from pathlib import Path
from typing import NamedTuple

from silicon.common import dynamic_energy_j, read_table, spikeloom, write_yaml

NETWORK = {
    "type": "shapes",
    "input": 390,
    "layers": [
        {"name": "hidden1", "kind": "dense", "channels": 256},
        {"name": "hidden2", "kind": "dense", "channels": 256, "input_zeros": "50%"},
        {"name": "keywords", "kind": "dense", "channels": 29, "input_zeros": "50%"},
    ],
}
PACKED = ["chip.noc.packet.format=compressed"]
UNGROUPED = [*PACKED, "chip.core.spike_registers=1"]
GROUPED = [*PACKED, "chip.core.spike_registers=4"]
BINARY = ["workload.input_bits=1", "workload.activation_bits=1"]
LOW_PRECISION = ["chip.core.weight_bits=4"]


class Figures(NamedTuple):
    time: float
    energy: float

    def over(self, other: "Figures") -> "Figures":
        return Figures(self.time / other.time, self.energy / other.energy)


class Ratio(NamedTuple):
    name: str
    ours: Figures
    theirs: Figures


def simulate(workload: Path, settings: list[str]) -> Figures:
    options = [word for setting in settings for word in ("--set", setting)]
    summary = spikeloom("run", "seneca", workload, "--mapper=layer-per-core", *options)
    return Figures(summary["latency_s"], dynamic_energy_j(summary))


def compare(reference: Path, out: Path) -> list[Ratio]:
    source = reference / "silicon/seneca"
    *_, their_ungrouped, their_grouped = (
        Figures(float(row["latency_us"]), float(row["energy_uj"]))
        for row in read_table(source / "keyword.csv")
    )
    their_lean, their_binary, their_graded = (
        Figures(float(row["relative_latency"]), float(row["energy_pj"]))
        for row in read_table(source / "synaptic_operation.csv")
    )
    workload = write_yaml(out / "keyword.yaml", NETWORK)
    graded = simulate(workload, UNGROUPED)
    grouped = simulate(workload, GROUPED)
    binary = simulate(workload, UNGROUPED + BINARY)
    lean = simulate(workload, GROUPED + BINARY + LOW_PRECISION)
    return [
        Ratio("ungrouped over grouped", graded.over(grouped), their_ungrouped.over(their_grouped)),
        Ratio("binary over graded", binary.over(graded), their_binary.over(their_graded)),
        Ratio("binary over grouped 4-bit", binary.over(lean), their_binary.over(their_lean)),
    ]
