"""The commands of the course, as a student would type them."""

import csv
import os
import re
import subprocess
from itertools import pairwise
from pathlib import Path

import pytest

from conftest import PROGRAM, ROOT

LABS = sorted(ROOT.glob("docs/course/[0-9]*.md"))


def follow(lab, folder):
    script = "".join(re.findall(r"^```sh\n(.*?)^```", lab.read_text(), re.DOTALL | re.MULTILINE))
    path = f"{Path(PROGRAM).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(["bash", "-ec", script], cwd=folder, env=os.environ | {"PATH": path}, check=True)


@pytest.mark.parametrize("lab", LABS, ids=lambda lab: lab.stem)
def test_a_labs_commands_write_the_reports_that_they_name(lab, tmp_path):
    follow(lab, tmp_path)
    named = set(re.findall(r"--out (\w+)", lab.read_text()))
    assert named
    assert {report.parent.name for report in tmp_path.glob("*/report.html")} == named


def test_the_first_labs_neuron_fires_as_its_answer_says(tmp_path):
    follow(LABS[0], tmp_path)
    with (tmp_path / "neuron/spikes.csv").open() as file:
        steps = [int(row["step"]) for row in csv.DictReader(file)]
    assert {later - earlier for earlier, later in pairwise(steps)} == {7}
