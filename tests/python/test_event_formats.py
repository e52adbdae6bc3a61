"""Event files of each format, against frames that NumPy counts from the same events."""

import gzip

import aedat
import expelliarmus
import nir
import numpy as np
import pytest

import event_files as write
from event_files import EVENT, nir_data, random_events
from event_runs import (
    SMALL,
    WRITERS,
    assert_frames,
    count,
    error,
    put,
    run,
)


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
