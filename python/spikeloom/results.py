"""What a run found."""

import io
import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spikeloom.display import summary_html


def to_arrays(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: to_arrays(item) for key, item in value.items()}
    return np.array(value) if isinstance(value, list) else value


def read_table(text: str) -> pd.DataFrame:
    """Names stay text, even those that look like numbers."""
    names = (
        "layer",
        "layers",
        "state",
        "spike_digest",
        "error",
        "summary",
        "violations",
        "not_modelled",
    )
    table = pd.read_csv(
        io.StringIO(text),
        dtype=dict.fromkeys(names, str),
        keep_default_na=False,
        na_values=[""],
        float_precision="round_trip",
    )
    for column in set(names) & set(table.columns):
        # The apostrophe keeps a spreadsheet from taking the name for a formula.
        table[column] = table[column].fillna("").str.replace(r"^'(?=[=+\-@])", "", regex=True)
    return table


class Results:
    """All figures are in SI units. Those of the hardware are None with timing 'none'."""

    def __init__(self, folder: str | Path) -> None:
        """Reads a folder that `spikeloom run --out` wrote."""
        self._tables = {path.stem: path.read_text("utf-8") for path in Path(folder).glob("*.csv")}
        self.summary: dict[str, Any] = json.loads(
            (Path(folder) / "summary.json").read_text("utf-8")
        )
        self.result: dict[str, Any] = to_arrays(self.summary["result"])
        """The workload's answer, with lists as arrays."""
        self.energy_j: float | None = self.summary["energy_j"]
        self.latency_s: float | None = self.summary["latency_s"]
        self.duration_s: float | None = self.summary["duration_s"]
        self.area_m2: float | None = self.summary["area_m2"]
        # Results of release 0.1.0 lack these.
        self.feasible: bool | None = self.summary.get("feasible")
        self.violations: list[str] = self.summary.get("violations") or []
        self.not_modelled: list[str] = self.summary.get("not_modelled") or []
        self.standing: str | None = (self.summary.get("standing") or {}).get("text")
        """How far the chip's figures can be trusted, with the known error."""
        self.counts: dict[str, int] = self.summary["counts"]
        self.spike_digest: str = self.summary["spike_digest"]
        self.warnings: list[str] = self.summary["warnings"]

    def table(self, name: str) -> pd.DataFrame:
        """One of layers, cores, links, energy, samples, spikes, states and faults."""
        if name not in self._tables:
            raise KeyError(
                f"there is no table {name!r}; there are {', '.join(sorted(self._tables))}"
            )
        return read_table(self._tables[name])

    def __repr__(self) -> str:
        return (
            f"Results(energy_j={self.energy_j}, latency_s={self.latency_s}, area_m2={self.area_m2})"
        )

    def _repr_html_(self) -> str:
        return summary_html(self.summary)
