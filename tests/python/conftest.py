"""Runs the built program as a user would."""

import csv
import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import yaml

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("SPIKELOOM_PROGRAM", str(ROOT / "build/release/bin/spikeloom"))
os.environ |= {"SPIKELOOM_PROGRAM": PROGRAM, "PYTHONPATH": str(ROOT / "python")}

# A mapper that only drafts, and keeps small networks on few cores. That is quick, and does not
# follow each small change in a cost, so two runs can be compared closely.
STEADY_MAPPING = "chip.mapping={effort: 0, measured_samples: 0, grain: 8000}"


class Run:
    """A folder of results."""

    def __init__(self, folder):
        self.folder = folder
        self.summary = json.loads((folder / "summary.json").read_text())
        self.result = self.summary["result"]
        self.digest = self.summary["spike_digest"]

    def table(self, name):
        with (self.folder / name).open(newline="") as file:
            return list(csv.DictReader(file))

    def raster(self, layer, steps, neurons, state=None):
        """What the probes saw of spikes or of a state, by step and neuron."""
        values = np.zeros((steps, neurons))
        for row in self.table("states.csv" if state else "spikes.csv"):
            if row["layer"] == layer and row.get("state") == state:
                values[int(row["step"]), int(row["neuron"])] = float(row["value"])
        return values


class Program:
    def __init__(self, folder):
        self.folder = folder
        self.count = 0

    def call(self, *arguments):
        command = [PROGRAM, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, cwd=self.folder, check=False)

    def attempt(self, workload, *arguments, chip="seneca", timing="fast", **settings):
        self.count += 1
        if isinstance(workload, dict):
            path = self.folder / f"workload{self.count}.yaml"
            path.write_text(yaml.safe_dump(workload))
            workload = path
        for key, value in settings.items():
            arguments += ("--set", f"workload.{key}={json.dumps(value, default=str)}")
        is_about_mapping = any("map" in str(argument) for argument in arguments)
        if chip in ("seneca", "loihi") and timing != "none" and not is_about_mapping:
            arguments += ("--set", STEADY_MAPPING)
        out = f"out{self.count}"
        return self.call("run", chip, workload, "--timing", timing, "--out", out, *arguments)

    def run(self, *arguments, **settings):
        """Keywords other than chip and timing set the workload's keys."""
        finished = self.attempt(*arguments, **settings)
        assert finished.returncode == 0, finished.stderr
        return Run(self.folder / f"out{self.count}")

    def error(self, *arguments, **settings):
        finished = self.attempt(*arguments, **settings)
        assert finished.returncode == 2, finished.stderr
        return finished.stderr

    def save(self, name, array):
        np.save(self.folder / name, array)
        return self.folder / name

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name


@pytest.fixture
def program(tmp_path):
    return Program(tmp_path)


@pytest.fixture
def reference():
    folder = Path(os.environ.get("SPIKELOOM_REFERENCE_DIR", ROOT / "../shared/reference"))
    if not folder.is_dir():
        pytest.skip("no reference data: set SPIKELOOM_REFERENCE_DIR")
    return folder.resolve()


@pytest.fixture(scope="module")
def browser():
    # Imported here, so that the tests without a browser start sooner.
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))
