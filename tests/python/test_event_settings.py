"""The keys that choose, crop and pool events, and the places that take recordings."""

import gzip
import hashlib
import json
import os
import re
import resource
import subprocess
from functools import partial

import nir
import numpy as np
import pytest
import yaml

import event_files as write
from conftest import PROGRAM
from event_files import nir_data, random_events
from event_runs import (
    SMALL,
    assert_frames,
    count,
    error,
    passing_graph,
    put,
    run,
    warnings,
)


def test_one_of_several_streams_is_chosen(program):
    first, second = (random_events(seed, 30, 24, 5) for seed in (14, 15))
    for content, number in ((write.aedat3(first, second), 2), (write.aedat4(first, second), 1)):
        source = put(program, "a", content)
        assert f"'event_stream' to {number - 1} or {number}" in error(program, SMALL, source)
        assert_frames(program, source, count(second, SMALL), event_stream=number)

    def constant(value, neurons):
        return {"spikes": nir.TimeGriddedData(np.full((1, 1, neurons), value), 1e-3)}

    source = put(
        program, "a", nir_data({"a": constant(1, 2), "b": constant(2, 2), "c": constant(3, 1)})
    )
    assert "a.spikes or b.spikes" in error(program, (2,), source)
    assert run(program, (2,), source, event_stream="b.spikes").result["outputs"] == [[2, 2]]
    assert run(program, (1,), source).result["outputs"] == [[3]]
    assert "is of 2 neurons" in warnings(program, (5,), source, event_stream="b.spikes")
    source = put(program, "a", nir_data({"hidden": constant(1, 2), "input": constant(2, 2)}))
    assert run(program, (2,), source).result["outputs"] == [[2, 2]]


def test_an_unknown_chips_addresses_are_asked_for(program):
    events = random_events(16, 30, 24, 5)
    source = put(program, "a.aedat", write.aedat2(events, "a.b.NewEye", "davis"))
    assert "'neweye', whose addresses are unknown" in error(program, SMALL, source)
    assert_frames(program, source, count(events, SMALL), address_layout="davis")


def test_a_sensor_is_cropped_pooled_and_merged(program):
    events = random_events(17, 3000, 40, 30)
    source = put(program, "a.aedat4", write.aedat4(events, size=(40, 30)))
    whole = count(events, (2, 30, 40))
    assert_frames(program, source, whole[..., 5:11, 3:15], crop=[3, 5, 12, 6])
    pooled = whole[..., 5:11, 3:15].reshape(-1, 2, 3, 2, 4, 3).sum(axis=(3, 5))
    assert_frames(program, source, pooled, crop=[3, 5, 12, 6], pool=[3, 2])
    assert_frames(program, source, whole.sum(axis=1), polarity="merge")
    assert_frames(program, source, whole[:, 1:], polarity="on")
    assert_frames(program, source, whole[:, :1], polarity="off")
    assert_frames(program, source, whole.reshape(len(whole), -1))
    assert "Leave 'polarity' out" in error(program, (2, 30, 40), source, polarity="merge")


def advised_keys(text):
    return {
        k: v for key in re.findall(r"'(\w+: [^']+)'", text) for k, v in yaml.safe_load(key).items()
    }


@pytest.mark.parametrize("seed", range(30))
def test_advice_on_a_misfit_makes_it_fit(program, seed):
    random = np.random.default_rng(seed)
    width, height = (int(side) for side in random.integers(20, 90, 2))
    rows, across = (int(side) for side in random.integers(2, 19, 2))
    shapes = [(2, rows, across), (1, rows, across), (rows, across), (2 * rows * across,), (rows,)]
    shape = shapes[seed % len(shapes)]
    events = random_events(seed, 400, width, height)
    content = write.aedat4(events, size=(width, height)) if seed % 2 else write.npy(events)
    source = put(program, "a", content)
    advice, _, merge = error(program, shape, source).partition("The input has one channel")
    keep_all, _, keep_middle = advice.partition("to keep all of it")
    kept = run(program, shape, source, **advised_keys(keep_all + merge)).result["outputs"]
    assert np.sum(kept) == 400
    if "middle" in keep_middle:
        kept = run(program, shape, source, **advised_keys(keep_middle + merge)).result["outputs"]
        assert np.sum(kept) <= 400


def test_a_flattened_input_is_advised_its_square(program):
    source = put(program, "a.bin", write.nmnist(random_events(18, 900, 34, 34)))
    assert "set 'crop: [0, 0, 34, 34]' to keep all" in error(program, (2312,), source)


def test_what_has_no_effect_or_is_left_out_is_warned_of(program):
    raster = program.save("raster.npy", np.ones((2, *SMALL)))
    idle = {
        "crop": [0, 4],
        "pool": 2,
        "polarity": "on",
        "event_stream": 1,
        "address_layout": "davis",
    }
    said = warnings(program, SMALL, raster, **idle)
    assert f"no effect from {', '.join(idle)}." in said
    events = random_events(19, 10, 24, 5)
    source = put(program, "a.dat", write.dat(events))
    assert "no effect from event_columns" in warnings(program, SMALL, source, event_columns=["t"])
    assert "leaves out all 10 events" in warnings(program, SMALL, source, crop=[50, 50, 24, 5])
    source = put(program, "a.dat", write.dat(events[::-1]))
    assert "clock runs back" in warnings(program, SMALL, source)
    source = put(program, "a.raw", write.evt2(events, "% evt 2.0\n\0\0\0\0"))
    assert "1 events come before the first time stamp" in warnings(program, SMALL, source)


def test_a_folder_may_mix_formats_and_give_labels(program):
    names = ["0/a.aedat4", "1/a.raw", "0/b.dat.gz", "1/b.aedat"]
    writers = [write.aedat4, write.evt3, lambda e: gzip.compress(write.dat(e)), write.aedat3]
    expected = []
    for seed, (name, writer) in enumerate(zip(names, writers, strict=True)):
        events = random_events(seed, 50, 24, 5)
        put(program, f"set/{name}", writer(events))
        expected.append(count(events, SMALL).sum(axis=0).ravel().tolist())
    finished = run(program, SMALL, "set")
    assert finished.result["outputs"] == expected
    assert [row["label"] for row in finished.table("samples.csv")] == list("0101")
    put(program, "set/0/c.raw", b"\0damaged")
    assert run(program, SMALL, "set", samples=4).result["outputs"] == expected
    assert run(program, SMALL, "set/1").result["outputs"] == expected[1::2]


def test_a_described_network_takes_the_same_files(program):
    events = random_events(20, 200, 48, 10)
    source = put(program, "a.raw", write.evt3(events))
    stimulus = {"kind": "recorded", "file": str(source), "pool": 2}
    network = {"type": "network", "steps": 6, "probes": [{"layers": "out"}]}
    network["populations"] = [
        {"name": "in", "size": list(SMALL), "stimulus": stimulus},
        {"name": "out", "size": list(SMALL), "model": "if", "parameters": {"threshold": 0.5}},
    ]
    network["projections"] = [
        {"from": "in", "to": "out", "kind": "one-to-one", "weights": 1, "delay": 0}
    ]
    fired = program.run(network, timing="none").raster("out", 6, 240)
    assert np.array_equal(fired, count(events, SMALL, pool=(2, 2)).reshape(6, 240) > 0)


def call_with(program, source, *arguments, **options):
    command = [PROGRAM, "run", "seneca", passing_graph(program, SMALL), "--timing", "none"]
    command += ["--json", "--set", f"workload.input={source}", *arguments]
    finished = subprocess.run(command, capture_output=True, check=False, **options)
    assert finished.returncode == 0, finished.stderr
    return json.loads(finished.stdout)


@pytest.mark.parametrize("writer", [write.npy, write.dat])
def test_a_recording_may_come_through_a_pipe(program, writer):
    content = writer(random_events(21, 150_000, 24, 5))
    summary = call_with(program, "/dev/stdin", input=content)
    assert np.sum(summary["result"]["outputs"]) == 150_000
    assert hashlib.sha256(content).hexdigest() in json.dumps(summary["provenance"])


def test_memory_does_not_follow_the_file(program):
    # 2^26 events at time 0 in the pixel (0, 0), which are more than a float can count one by one.
    header = write.dat(random_events(0, 0, 1, 1))
    source = put(program, "large.dat", header)
    os.truncate(source, len(header) + 2**29)
    limit = partial(resource.setrlimit, resource.RLIMIT_AS, (2**29, 2**29))
    summary = call_with(program, source, preexec_fn=limit)
    assert summary["result"]["outputs"][0][0] == 2**26
