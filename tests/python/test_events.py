"""Event files of each format, against frames that NumPy counts from the same events."""

import gzip
import hashlib
import io
import json
import os
import re
import resource
import subprocess
import sys
from functools import partial

import aedat
import expelliarmus
import h5py
import nir
import numpy as np
import pytest
import yaml

import event_files as write
from conftest import PROGRAM, ROOT
from event_files import EVENT, random_events

SMALL = (2, 5, 24)
WRITERS = {
    "dvs128.aedat": write.aedat2,
    "unnamed-dvs128.aedat": partial(write.aedat2, chip=None),
    "davis.aedat": partial(write.aedat2, chip=write.DAVIS346, layout="davis"),
    "unnamed-davis.aedat": partial(write.aedat2, chip=None, layout="davis"),
    "three.aedat": write.aedat3,
    **{f"{name}.aedat4": partial(write.aedat4, compression=name) for name in write.COMPRESSIONS},
    "unclosed.aedat4": partial(write.aedat4, is_closed=False),
    "two.dat": write.dat,
    "one.dat": partial(write.dat, version=1, kind=0),
    "two.raw": write.evt2,
    "three.raw": write.evt3,
    "records.npy": write.npy,
}


def put(program, name, content):
    path = program.folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def passing_graph(program, shape):
    """A network whose output is its input."""
    path = program.folder / "pass.nir"
    flatten = nir.Flatten({"input": np.array(shape)}, start_dim=0)
    nir.write(path, nir.NIRGraph.from_list(flatten))
    return path


def run(program, shape, source, **settings):
    return program.run(passing_graph(program, shape), input=source, timing="none", **settings)


def error(program, shape, source, **settings):
    return program.error(passing_graph(program, shape), input=source, timing="none", **settings)


def warnings(program, shape, source, **settings):
    return " ".join(run(program, shape, source, **settings).summary["warnings"])


def frames_read(program, shape, source, length, **settings):
    finished = run(program, shape, source, probes=[{"layers": "output"}], **settings)
    assert not finished.summary["warnings"]
    return finished.raster("output", length, np.prod(shape)).reshape(length, *shape)


def count(events, shape, frame_us=1000, pool=(1, 1)):
    t, x, y, p = write.columns(events)
    steps = (t - t.min()) // frame_us
    frames = np.zeros((steps.max() + 1, *shape))
    np.add.at(frames, (steps, p, y // pool[1], x // pool[0]), 1)
    return frames


def assert_frames(program, source, expected, **settings):
    read = frames_read(program, expected.shape[1:], source, len(expected), **settings)
    assert np.array_equal(read, expected)


@pytest.mark.parametrize("name", WRITERS)
def test_a_camera_file_is_told_by_content_and_counted(program, name):
    for seed, events_in_file in enumerate((1, 40, 9000)):
        events = random_events(seed, events_in_file, 24, 5, start=123_456)
        content = WRITERS[name](events)
        assert_frames(program, put(program, "no name", content), count(events, SMALL))
    assert_frames(program, put(program, "a.bin.gz", gzip.compress(content)), count(events, SMALL))


@pytest.mark.parametrize(
    ("name", "width", "height"),
    [
        ("dvs128.aedat", 128, 128),
        ("davis.aedat", 346, 260),
        ("three.aedat", 128, 128),
        ("lz4.aedat4", 346, 260),
        ("two.dat", 304, 240),
        ("one.dat", 304, 240),
        ("two.raw", 640, 480),
        ("three.raw", 1280, 720),
    ],
)
def test_a_whole_sensor_is_pooled_and_its_size_is_told(program, name, width, height):
    events = random_events(3, 500, width, height)
    pool = (-(-width // 8), -(-height // 6))
    source = put(program, name, WRITERS[name](events))
    assert_frames(program, source, count(events, (2, 6, 8), pool=pool), pool=pool)
    assert f"the sensor has {width} x {height} pixels" in error(program, (2, 6, 8), source)


@pytest.mark.parametrize(
    ("name", "bits"),
    [
        ("dvs128.aedat", 31),
        ("davis.aedat", 32),
        ("three.aedat", 31),
        ("two.dat", 32),
        ("two.raw", 34),
        ("three.raw", 24),
    ],
)
def test_a_clock_may_wrap(program, name, bits):
    events = random_events(4, 300, 24, 5, start=2**bits - 2500)
    assert_frames(program, put(program, name, WRITERS[name](events)), count(events, SMALL))


def test_evt3s_clock_may_wrap_many_times(program):
    events = random_events(5, 400, 24, 5, span=70_000_000)
    source = put(program, "long.raw", write.evt3(events))
    assert_frames(program, source, count(events, SMALL, 10**7), frame_time="10 s")


def test_evt3s_low_bits_may_step_back_without_a_wrap(program):
    events = np.array([(800, 1, 0, 0), (811, 2, 0, 0), (800, 3, 0, 1), (1900, 4, 0, 1)], EVENT)
    assert_frames(program, put(program, "a.raw", write.evt3(events)), count(events, SMALL))


def test_a_first_event_may_look_like_a_line_of_the_header(program):
    events = np.array([(5, 160, 140, 0), (10, 3, 141, 1)], EVENT)
    content = write.aedat2(events, write.DAVIS346, "davis")
    assert b"red\r\n#\n" in content
    expected = count(events, (2, 2, 2), pool=(100, 100))
    assert_frames(program, put(program, "a.aedat", content), expected, pool=100)


def test_a_table_may_keep_a_recordings_header(program):
    source = program.write("a.csv", "% evt 3.0\nx,y,p,t\n2,1,1,9\n1,0,0,1024\n")
    events = np.array([(9, 2, 1, 1), (1024, 1, 0, 0)], EVENT)
    assert_frames(program, source, count(events, SMALL))


def test_aedat1_has_short_addresses(program):
    content = b"#!AER-DAT1.0\r\n" + bytes([1, 5, 0, 0, 0, 9, 0, 2, 0, 0, 4, 0])
    events = np.array([(9, 2, 1, 1), (1024, 1, 0, 0)], EVENT)
    assert_frames(program, put(program, "a.dat", content), count(events, SMALL))


@pytest.mark.parametrize(
    ("encoding", "name"), [("dat", "a.dat"), ("evt2", "a.raw"), ("evt3", "a.raw")]
)
def test_what_expelliarmus_writes_is_read(program, encoding, name):
    events = random_events(6, 2000, 24, 5, span=20_000)
    wizard = expelliarmus.Wizard(encoding=encoding)
    wizard.save(program.folder / name, events)
    assert_frames(program, name, count(wizard.read(program.folder / name), SMALL))


def read_with_aedat(path):
    return np.concatenate([part["events"] for part in aedat.Decoder(path) if "events" in part])


@pytest.mark.parametrize("compression", write.COMPRESSIONS)
def test_what_aedat_decodes_may_be_saved_with_its_titled_field(program, compression):
    events = random_events(7, 100, 24, 5, start=1_600_000_000_000_000)
    decoded = read_with_aedat(put(program, "a", write.aedat4(events, compression=compression)))
    assert_frames(program, program.save("a.npy", decoded), count(events, SMALL))


def test_a_title_may_hold_any_text(program):
    events = random_events(8, 20, 24, 5)
    titles = ["time (us), it's [0]", "shape: 'a' \"b\"", "fortran_order", "on"]
    titled = np.array(events.tolist(), [(pair, "i4") for pair in zip(titles, "txyp", strict=True)])
    assert_frames(program, program.save("a.npy", titled), count(events, SMALL))


def test_an_archive_may_hold_records_columns_or_a_plain_list(program):
    events = random_events(9, 50, 24, 5)
    np.savez(program.folder / "records.npz", events=events, label=3)
    np.savez_compressed(program.folder / "columns.npz", **{name: events[name] for name in "txyp"})
    np.savez(program.folder / "plain.npz", np.array(events.tolist()))
    assert_frames(program, "records.npz", count(events, SMALL))
    assert_frames(program, "columns.npz", count(events, SMALL))
    assert_frames(program, "plain.npz", count(events, SMALL), event_columns=list("txyp"))


def test_a_long_list_of_records_may_be_in_any_order(program):
    events = np.random.default_rng(1).permutation(random_events(10, 200_000, 24, 5, start=77))
    assert_frames(program, program.save("a.npy", events), count(events, SMALL))


def test_the_public_aedat4_file_agrees_with_aedat(program, reference):
    path = reference / "imports/events/davis.aedat4"
    expected = count(read_with_aedat(path), (2, 24, 32), pool=(10, 10))
    assert_frames(program, path, expected, pool=10)


def test_the_public_evt3_file_agrees_with_expelliarmus(program, reference):
    path = reference / "imports/events/evt3.raw"
    events = expelliarmus.Wizard(encoding="evt3").read(path)
    # expelliarmus adds 4096 us whenever the low bits fall, even where the high bits say the same or
    # stay as they are. No real gap in this file is as long as 2 ms.
    gaps = (np.diff(events["t"]) + 2048) % 4096 - 2048
    events["t"][1:] = events["t"][0] + np.cumsum(gaps)
    assert_frames(program, path, count(events, (2, 45, 80), pool=(16, 16)), pool=16)


def test_nmnists_overflow_marker_moves_the_clock_on(program):
    records = np.array([(1, 31, 139, 0), (0, 0, 240, 0), (5, 2, 2, 1)], EVENT)
    events = np.array([(1, 31, 139, 0), (5 + 2**13, 2, 2, 1)], EVENT)
    source = put(program, "a.bin", write.nmnist(records))
    assert_frames(program, source, count(events, (2, 140, 34)), steps=9)


@pytest.mark.parametrize("fields", ["txp", "txyp", "tx"])
def test_audio_events_may_have_a_constant_polarity(program, fields):
    events = random_events(11, 60, 8, 1)
    events["p"] = 0
    expected = count(events, (1, 1, 8)).reshape(-1, 8)
    events["p"] = 1
    source = program.save(
        "a.npy", np.array(events[list(fields)].tolist(), [(f, "i8") for f in fields])
    )
    assert_frames(program, source, expected)
    assert_frames(program, source, expected[:, 2::2] + expected[:, 3::2], crop=[2, 6], pool=2)


def spoken_samples(number):
    random = np.random.default_rng(12)
    return [
        (np.sort(random.uniform(0, 0.02, 9 * n)), random.integers(0, 6, 9 * n))
        for n in range(number)
    ]


@pytest.mark.parametrize("time_type", ["f2", "f4", "f8"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_shd_gives_samples_and_labels(program, time_type, pack):
    samples = spoken_samples(4)
    source = put(program, "a", pack(write.heidelberg(samples, [5, 0, 2, 1], time_type)))
    finished = run(program, (6,), source, steps=7, frame_time="3 ms", probes=[{"layers": "output"}])
    expected = np.zeros((4, 7, 6))
    for number, (times, units) in enumerate(samples):
        steps = times.astype(time_type).astype("f8") // 0.003
        np.add.at(expected[number], (steps.astype(int), units), 1)
    assert np.array_equal(finished.raster("output", 28, 6), expected.reshape(28, 6))
    assert [row["label"] for row in finished.table("samples.csv")] == ["5", "0", "2", "1"]


def test_reading_stops_after_the_samples_that_are_wanted(program):
    samples = [([0.001], [2]), ([0.002], [3]), ([0.001, 0.002], [1])]
    source = put(program, "a.h5", write.heidelberg(samples, [0, 1, 1]))
    assert "1 units for the 2 times of sample 2" in error(program, (4,), source)
    assert run(program, (2,), source, samples=2, pool=2).result["outputs"] == [[0, 1], [0, 1]]


def nir_data(nodes, **options):
    saved = io.BytesIO()
    graph = nir.NIRGraphData({name: nir.NIRNodeData(data) for name, data in nodes.items()})
    nir.write_data(saved, graph, **options)
    return saved.getvalue()


@pytest.mark.parametrize("compression", ["gzip", "szip", "lzf"])
def test_nir_data_is_read_as_nir_grids_it(program, compression):
    random = np.random.default_rng(13)
    spikes = random.random((3, 10, 5)) < 0.3
    spikes[:, -2:] = False
    gridded = nir.TimeGriddedData(spikes, 1e-3)
    events = gridded.to_event(40)
    values = random.integers(1, 9, events.shape)
    valued = nir.ValuedEventData(events.idx, events.time + 5e-4, 5, events.t_max, values)
    for data, expected in (
        (gridded, spikes),
        (nir.TimeGriddedData(spikes * 3.0, 7.0), spikes * 3.0),
        (events, spikes),
        (valued, valued.to_time_gridded(1e-3).data),
    ):
        source = put(program, "a.h5", nir_data({"in": {"spikes": data}}, compression=compression))
        assert_frames(program, source, expected.reshape(30, 5))
    source = put(program, "a.h5", nir_data({"in": {"spikes": gridded}}))
    assert_frames(program, source, spikes.reshape(15, 2, 5).sum(axis=1), frame_time="2 ms")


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
    assert all(f"'{key}' has no effect" in said for key in idle)
    events = random_events(19, 10, 24, 5)
    source = put(program, "a.dat", write.dat(events))
    assert "'event_columns' has no effect" in warnings(program, SMALL, source, event_columns=["t"])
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
