"""Follows a page of the manual as its reader would. CONTRIBUTING.md says how a page is marked."""

import csv
import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from conftest import PROGRAM, ROOT

BLOCK = re.compile(r"(?:^<!-- ([\w ]+): (.*) -->\n)?^```(\w+)\n((?s:.*?))^```", re.MULTILINE)
FILE_NAME = re.compile(r"# ([\w-]+\.\w+)\n")
BUILD = Path(PROGRAM).parents[1]


@dataclass
class Block:
    mark: str
    argument: str
    language: str
    text: str


def blocks_of(page):
    return [Block(*match) for match in BLOCK.findall(page.read_text())]


def shows(expected, printed):
    """Whether the lines are those printed, where a line of three dots stands for any number."""
    pattern = "".join(
        r"(?:.*\n)*?" if line == "..." else re.escape(line) + r" *\n"
        for line in expected.splitlines()
    )
    return re.fullmatch(pattern, printed) is not None


class Reader:
    """Works in a folder that looks like the checkout, and is the home folder too."""

    def __init__(self, page, folder):
        self.page = ROOT / page
        self.folder = folder
        self.environment = os.environ | {
            "PATH": f"{BUILD / 'bin'}{os.pathsep}{os.environ['PATH']}",
            "HOME": str(folder),
            # CI runs as root, and may have one processor.
            "OMPI_ALLOW_RUN_AS_ROOT": "1",
            "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_rmaps_base_oversubscribe": "1",
        }
        for name in ("examples", "firmware", "rtl"):
            (folder / name).symlink_to(ROOT / name)
        (folder / "build").mkdir()
        (folder / "build/release").symlink_to(BUILD)
        self.warnings = []

    def follow(self):
        printed = ""
        for block in blocks_of(self.page):
            if block.mark == "not run":
                continue
            if block.language == "sh":
                printed = self.type(block.text)
            elif block.language == "python":
                (self.folder / "script.py").write_text(block.text)
                printed = self.type(f"{sys.executable} script.py")
            elif block.language == "output":
                assert shows(block.text, printed), f"{self.page.name} should show:\n{printed}"
            elif name := FILE_NAME.match(block.text):
                (self.folder / name[1]).write_text(block.text)
        return self

    def type(self, commands):
        """Returns what they print. A `cd` among them holds for later commands."""
        finished = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", f"{commands}\npwd"],
            cwd=self.folder,
            env=self.environment,
            capture_output=True,
            text=True,
            check=False,
        )
        assert finished.returncode == 0, f"{commands}\n{finished.stdout}\n{finished.stderr}"
        self.warnings += re.findall(r"^warning: .*", finished.stderr, re.MULTILINE)
        *printed, folder = finished.stdout.splitlines(keepends=True)
        self.folder = Path(folder.rstrip("\n"))
        return "".join(printed)

    def run(self, arguments):
        return Summary(json.loads(self.type(f"spikeloom run {arguments} --json --threads 1")))

    def summary(self, folder):
        return Summary(json.loads((self.folder / folder / "summary.json").read_text()))

    def table(self, path):
        with (self.folder / path).open(newline="") as file:
            return list(csv.DictReader(file))


class Summary(dict):
    @property
    def energy(self):
        """For one sample."""
        return self["energy_j"] / self["samples"]

    @property
    def latency(self):
        return self["latency_s"]

    def component(self, name):
        return self["energy_by_component_j"][name]

    def share(self, name):
        return self.component(name) / self["energy_j"]


def assert_says(page, phrases):
    """Each phrase has to stand on the page, wherever its lines break."""
    text = " ".join((ROOT / page).read_text().split())
    missing = [phrase for phrase in phrases if phrase not in text]
    assert not missing, f"{page} should say:\n" + "\n".join(missing)
