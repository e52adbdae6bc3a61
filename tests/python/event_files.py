"""Writes event files as their specifications describe them. Events are records of t, x, y and p."""

import io
import struct

import flatbuffers
import h5py
import lz4.frame
import nir
import numpy as np
import zstandard

EVENT = np.dtype([("t", "<i8"), ("x", "<i2"), ("y", "<i2"), ("p", "u1")], align=True)
DAVIS346 = "eu.seebetter.ini.chips.davis.Davis346red"
DVS128 = "ch.unizh.ini.jaer.chip.retina.DVS128"


def random_events(seed, count, width, height, start=0, span=6000):
    random = np.random.default_rng(seed)
    events = np.zeros(count, EVENT)
    events["t"] = start + np.sort(random.integers(0, span, count))
    for field, end in (("x", width), ("y", height), ("p", 2)):
        events[field] = random.integers(0, end, count)
    return events


def columns(events):
    return (events[field].astype("i8") for field in "txyp")


def pairs(first, second, dtype):
    return (np.column_stack([first, second]) % 2**32).astype(dtype).tobytes()


def aedat2(events, chip=DVS128, layout="dvs128"):
    """After each event come the records that a reader must pass over."""
    t, x, y, p = columns(events)
    if layout == "dvs128":
        address = y << 8 | x << 1 | p
        others = [address | 1 << 15]
    else:
        address = y << 22 | x << 12 | p << 11
        others = [address | 1 << 31 | 517, 1 << 31 | 3 << 10 | x << 12, address | 1 << 10]
    header = "#!AER-DAT2.0\r\n" + (f"# AEChip: {chip}\r\n" if chip else "")
    addresses = np.column_stack([address, *others]).ravel()
    return header.encode() + pairs(addresses, t.repeat(1 + len(others)), ">u4")


def aedat3(*sources):
    """Each packet has an invalid event and spare room, and is followed by one of the IMU."""
    names = "".join(f"#Source {number}: DVS128\r\n" for number in range(1, len(sources) + 1))
    parts = [f"#!AER-DAT3.1\r\n#Format: RAW\r\n{names}#!END-HEADER\r\n".encode()]
    for source, events in enumerate(sources, 1):
        for overflows in np.unique(events["t"] >> 31):
            t, x, y, p = columns(events[events["t"] >> 31 == overflows])
            count = len(t)
            parts += [
                struct.pack("<2h6i", 1, source, 8, 4, overflows, count + 2, count + 1, count),
                pairs(x << 17 | y << 2 | p << 1 | 1, t % 2**31, "<u4"),
                struct.pack("<4I", 2, 0, 3, 0),
                struct.pack("<2h6i", 3, source, 36, 4, 0, 1, 1, 1) + b"\1" * 36,
            ]
    return b"".join(parts)


COMPRESSIONS = {
    "none": (0, bytes),
    "lz4": (1, lz4.frame.compress),
    "lz4 high": (2, lambda data: lz4.frame.compress(data, 9, store_size=False)),
    "zstd": (3, zstandard.compress),
    "zstd high": (4, zstandard.ZstdCompressor(15, write_content_size=False).compress),
}


def aedat4_packet(events):
    builder = flatbuffers.Builder()
    builder.StartVector(16, len(events), 8)
    for t, x, y, p in events[::-1].tolist():
        builder.Pad(3)
        builder.PrependBool(p)
        builder.PrependInt16(y)
        builder.PrependInt16(x)
        builder.PrependInt64(t)
    elements = builder.EndVector()
    builder.StartObject(1)
    builder.PrependUOffsetTRelativeSlot(0, elements, 0)
    builder.FinishSizePrefixed(builder.EndObject(), b"EVTS")
    return bytes(builder.Output())


def aedat4_header(compression, index, streams, size):
    nodes = "".join(
        f'<node name="{number}" path="/outInfo/{number}/">'
        '<attr key="typeIdentifier" type="string">EVTS</attr><node name="info">'
        f'<attr key="sizeX" type="int">{size[0]}</attr>'
        f'<attr key="sizeY" type="int">{size[1]}</attr></node></node>'
        for number in range(streams)
    )
    builder = flatbuffers.Builder()
    info = builder.CreateString(f'<dv version="2.0"><node name="outInfo">{nodes}</node></dv>')
    builder.StartObject(3)
    builder.PrependInt32Slot(0, compression, 0)
    builder.PrependInt64Slot(1, index, -1)
    builder.PrependUOffsetTRelativeSlot(2, info, 0)
    builder.FinishSizePrefixed(builder.EndObject(), b"IOHE")
    return b"#!AER-DAT4.0\r\n" + bytes(builder.Output())


def aedat4(*streams, compression="lz4", size=(346, 260), is_closed=True):
    number, compress = COMPRESSIONS[compression]
    packets = b""
    for stream, events in enumerate(streams):
        for part in np.array_split(events, 2):
            packet = compress(aedat4_packet(part))
            packets += struct.pack("<2i", stream, len(packet)) + packet
    if not is_closed:
        return aedat4_header(number, -1, len(streams), size) + packets
    index = len(aedat4_header(number, 0, len(streams), size)) + len(packets)
    return aedat4_header(number, index, len(streams), size) + packets + b"the index"


def dat(events, version=2, kind=12):
    t, x, y, p = columns(events)
    address = x | y << 14 | p << 28 if version == 2 else x | y << 9 | p << 17
    header = f"% Data file containing CD events\n% Version {version}\n% Width 304\n% Height 240\n"
    return header.encode() + bytes([kind, 8]) + pairs(t, address, "<u4")


def evt2(events, header="% evt 2.0\n% geometry 640x480\n"):
    t, x, y, p = columns(events)
    high = 8 << 28 | (t >> 6) % 2**28
    words = np.column_stack([high, p << 28 | t % 64 << 22 | x << 11 | y, 10 << 28 | x])
    return header.encode() + words.astype("<u4").tobytes()


def evt3(events, header="% format EVT3;height=720;width=1280\n% end\n"):
    """Events take turns to be a single one, or a bit of a vector of 12 or of the 8 after it."""
    words = []
    for turn, (t, x, y, p) in enumerate(events.tolist()):
        words += [0x8000 | (t >> 12) % 4096, 0x6000 | t % 4096, y, 0xA001]
        bit = min(x, turn % 20)
        if turn % 3 == 0:
            words += [0x2000 | p << 11 | x]
        else:
            mask = 1 << bit
            words += [0x3000 | p << 11 | x - bit, 0x4000 | mask % 4096, 0x5000 | mask >> 12]
    return header.encode() + np.array(words, "<u2").tobytes()


def nmnist(events):
    return b"".join(
        bytes([x, y]) + (p << 23 | t).to_bytes(3, "big") for t, x, y, p in events.tolist()
    )


def npy(array):
    saved = io.BytesIO()
    np.save(saved, array)
    return saved.getvalue()


def heidelberg(samples, labels=None, time_type="f2"):
    """Each sample is a list of times in seconds and one of units."""
    saved = io.BytesIO()
    with h5py.File(saved, "w") as file:
        for place, (name, kind) in enumerate((("times", time_type), ("units", "u2"))):
            lists = file.create_dataset(f"spikes/{name}", (len(samples),), h5py.vlen_dtype(kind))
            for number, sample in enumerate(samples):
                lists[number] = np.array(sample[place], kind)
        if labels is not None:
            file["labels"] = np.array(labels, "u2")
    return saved.getvalue()


def nir_data(nodes, **options):
    saved = io.BytesIO()
    graph = nir.NIRGraphData({name: nir.NIRNodeData(data) for name, data in nodes.items()})
    nir.write_data(saved, graph, **options)
    return saved.getvalue()
