"""`--threads`, as a user gives it."""

import json
import re

import pytest

import spikeloom

LIFE = ["run", "seneca", "life", "--set", "chip.mapping.effort=0", "--set"]
LARGE = "workload={size: 400, generations: 4}"


def without_host(text):
    return re.sub(r'"(wall_time_s|peak_memory_bytes)": ?[-+.e0-9]+', "", text)


def test_every_file_of_a_run_is_the_same_on_any_number(program):
    files = []
    for threads in (1, 2, 5):
        out = program.folder / f"out{threads}"
        finished = program.call(*LIFE, LARGE, "--threads", threads, "--out", out)
        assert finished.returncode == 0, finished.stderr
        assert "--threads" not in finished.stderr
        files.append({path.name: without_host(path.read_text()) for path in out.iterdir()})
    for name, text in files[0].items():
        assert [other[name] == text for other in files[1:]] == [True, True], name


def test_a_run_that_cannot_use_them_warns_only_if_they_were_asked_for(program):
    small = [*LIFE, "workload={size: 8, generations: 2}", "--json"]
    asked = program.call(*small, "--threads", 2)
    assert "no effect from --threads" in asked.stderr
    assert json.loads(asked.stdout)["warnings"] == []
    assert "--threads" not in program.call(*small).stderr


def test_a_layer_that_is_too_small_for_all_threads_uses_some(program):
    finished = program.call(*LIFE, LARGE, "--timing", "none", "--threads", 64)
    assert finished.returncode == 0
    assert "--threads" not in finished.stderr


@pytest.mark.parametrize("count", ["0", "-1", "two", "1.5", "100000"])
def test_a_bad_number_is_refused(program, count):
    finished = program.call(*LIFE, LARGE, f"--threads={count}")
    assert finished.returncode == 2
    assert "--threads" in finished.stderr


def test_python_passes_them_on():
    with pytest.raises(spikeloom.InputError, match="--threads"):
        spikeloom.run("seneca", "life", threads=0)
