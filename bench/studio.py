"""Times runs that are watched in the studio, in headless Chromium, against the same in a terminal.

Usage: python bench/studio.py PROGRAM [PAIRS]
"""

import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

CASES = {
    "Life 256 x 256": ("extends: seneca", "extends: life\nsize: 256\ngenerations: 8000"),
    "LeNet": ("extends: seneca", "extends: lenet"),
    "PilotNet": ("extends: seneca", "extends: pilotnet"),
    "Terabrain, 4,096 cores": (
        "extends: seneca-4096",
        "extends: terabrain\nneurons: 268435456\npacket: 10000\ncycles: 40",
    ),
}

# Notes, from the click on Run, when the pictures come and the longest that the page is held up.
STOPWATCH = """() => {
  const times = window.times = { start: performance.now(), held: 0 };
  let last = times.start;
  const timer = setInterval(() => {
    const now = performance.now();
    if (document.querySelector("#state")?.textContent === "done") {
      return clearInterval(timer);
    }
    const timeIfShown = (selector) => document.querySelector(selector) && now - times.start;
    times.picture ??= timeIfShown(".runs canvas");
    times.frame ??= timeIfShown("#chip-time:not(:empty)");
    times.held = Math.max(times.held, now - last - 20);
    last = now;
  }, 20);
  document.querySelector("header button.primary").click();
}"""


@dataclass(frozen=True)
class Pair:
    terminal_s: float
    over_terminal: float
    over_report: float
    first_picture_s: float
    first_frame_s: float
    longest_hold_s: float


def enter(page: Page, chip: str, workload: str) -> None:
    page.get_by_role("button", name="Design", exact=True).click()
    for kind, text in (("chip", chip), ("workload", workload)):
        page.get_by_label(f"YAML of the {kind}").press("Control+a")
        page.keyboard.insert_text(text)
    time.sleep(0.1)
    expect(page.locator("#verdict")).to_have_attribute("aria-busy", "false")


def time_pair(page: Page, program: str, folder: Path) -> Pair:
    """Each time is the run's own wall time, up to its results."""
    page.evaluate(STOPWATCH)
    page.wait_for_selector("#answer", timeout=0)
    times = page.evaluate("times")
    run = max((folder / "spikeloom-runs").glob("[0-9]*"), key=lambda path: int(path.name))
    arguments = json.loads((run / "job.json").read_text())["arguments"]
    watched_s = json.loads((run / "summary.json").read_text())["host"]["wall_time_s"]
    time.sleep(1)

    def time_in_terminal(*more: str) -> float:
        command = [program, *arguments, "--json", *more]
        printed = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
        return float(json.loads(printed)["host"]["wall_time_s"])

    plain_s, with_report_s = time_in_terminal(), time_in_terminal("--out", "out", "--force")
    seconds = [(times.get(name) or float("nan")) / 1000 for name in ("picture", "frame", "held")]
    return Pair(plain_s, watched_s / plain_s, watched_s / with_report_s, *seconds)


def measure(page: Page, program: str, folder: Path, count: int) -> None:
    print(f"Medians of {count}:".ljust(24), *Pair.__annotations__)
    for name, design in CASES.items():
        pairs = []
        for _ in range(count):
            enter(page, *design)
            pairs.append(time_pair(page, program, folder))
        cells = [
            f"{statistics.median(getattr(pair, field) for pair in pairs):{len(field)}.2f}"
            for field in Pair.__annotations__
        ]
        print(name.ljust(24), *cells, flush=True)


def main() -> None:
    program = str(Path(sys.argv[1]).resolve())
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 5
    expect.set_options(timeout=300_000)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        command = [program, "studio", "--no-browser", "--quiet"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as studio:
            try:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(viewport={"width": 1920, "height": 1080})
                page.goto(next(iter(studio.stdout or [])))
                measure(page, program, Path(folder), count)
            finally:
                studio.terminate()


if __name__ == "__main__":
    main()
