"""Event files that are damaged, or of a kind that is not read."""

import io
import subprocess
import sys

import h5py
import numpy as np
import pytest

import event_files as write
from conftest import ROOT
from event_files import random_events
from event_runs import SMALL, WRITERS, error, put


@pytest.mark.parametrize("name", WRITERS)
def test_a_damaged_file_is_refused_or_read(program, name):
    content = WRITERS[name](random_events(22, 12, 24, 5))
    cut = content[: -1 - len("the index")] if name.endswith("4") else content[:-1]
    assert "ends" in error(program, SMALL, put(program, name, cut))
    random = np.random.default_rng(23)
    for place in random.integers(0, len(content), 6):
        damaged = bytearray(content)
        damaged[place] ^= int(random.integers(1, 256))
        source = put(program, name, damaged)
        finished = program.attempt("pass.nir", input=source, timing="none", steps=3)
        assert finished.returncode in (0, 2), finished.stderr


def test_what_crashes_the_hdf5_library_ends_in_a_message(program):
    content = bytearray(write.heidelberg([([0.001, 0.002], [3, 1])], [1]))
    # The size of the first list in the file's heap, which HDF5 1.10 does not check.
    content[content.index(b"GCOL") + 26] = 182
    assert "damaged" in error(program, (4,), put(program, "a.h5", content))


def other_hdf5():
    saved = io.BytesIO()
    with h5py.File(saved, "w") as file:
        file["frames"] = [1, 2]
    return saved.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"% evt 2.1\n\0\0\0\0\0\0\0\x80", "in EVT 2.1"),
        (b"% plugin_name camera\n\0\0\0\x80", "names no EVT format"),
        (b"#!AER-DAT5.0\r\n\0\0", "an AEDAT recording"),
        (b"#ROSBAG V2.0\n\0\0", "a ROS bag"),
        (write.dat(random_events(0, 1, 1, 1), kind=14), "events of type 14"),
        (other_hdf5(), "it has 'frames'"),
        (other_hdf5()[:700], "damaged or cut short"),
        (bytes(range(256)), "nor any binary format"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refused_file_is_named_for_what_it_is(program, content, words):
    message = error(program, SMALL, put(program, "a", content))
    assert words in message
    assert "UTF-8" not in message


def test_a_file_in_the_wrong_place_is_named(program):
    assert "this is a NIR graph" in error(program, SMALL, "pass.nir")
    events = random_events(0, 9, 24, 5)
    source = put(program, "a.raw", write.evt2(events))
    assert "a Prophesee RAW recording" in error(program, SMALL, source, labels=source)


def test_the_fuzzers_seeds_can_be_made_again(tmp_path):
    subprocess.run([sys.executable, ROOT / "tests/fuzz/make_seeds.py", tmp_path], check=True)
    made = [path.relative_to(tmp_path) for path in tmp_path.glob("*/*")]
    assert len(made) > 10
    assert all((ROOT / "tests/fuzz/cases" / path).exists() for path in made)
