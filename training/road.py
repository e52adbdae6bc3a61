"""Draw a road video whose steering angle is known.

Needs only NumPy:

    python3 training/road.py --seeds 1 2 3 4 --frames 25 --out my-road.npz

Each seed is one drive, with its own colours, road width, speed and bends. The file holds `frames`
(int8; frame, RGB, 66 rows, 200 columns; trunc(128 * pixel / 255 - 64)) and `steering` (float64):

    steering in radians = 20 * curvature - 0.12 * offset

Curvature is in 1/m and the offset is the car's distance from the middle of the road in m. All three
are positive to the right, so the car follows the bend and returns to the middle.
"""

import argparse
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import numpy.typing as npt

ROWS = 66
COLUMNS = 200
HORIZON = 18  # Rows of sky.
FOCAL_LENGTH = 110.0  # Pixels.
CAMERA_HEIGHT = 2.0  # Metres, like every length on the ground.
DASH_PERIOD = 4.0
PATCH_LENGTH = 1.5
PATCHES = 32  # The ground's pattern repeats after this many, both ways.

CURVATURE_GAIN = 20.0
OFFSET_GAIN = 0.12

Floats = npt.NDArray[np.float64]
Frames = npt.NDArray[np.int8]


@dataclass(frozen=True)
class Wave:
    """A quantity that swings smoothly from frame to frame."""

    amplitude: float
    rate: float
    phase: float

    def at(self, frame: int) -> float:
        return float(self.amplitude * np.sin(self.rate * frame + self.phase))

    def integral(self, frame: int) -> float:
        return float(-self.amplitude / self.rate * np.cos(self.rate * frame + self.phase))


@dataclass(frozen=True)
class Drive:
    """Everything that a seed decides."""

    curvature: Wave
    offset: Wave
    speed: float  # Metres a frame.
    start: float
    half_width: float
    brightness: float
    sky: Floats
    grass: Floats
    asphalt: Floats
    paint: Floats
    patches: Floats  # Each is -1, 0 or 1: a few flat shades compress far better than noise.


def choose_wave(random: np.random.Generator, amplitude: float, period: float) -> Wave:
    return Wave(
        amplitude=amplitude * random.uniform(0.6, 1.0),
        rate=2 * np.pi / (period * random.uniform(0.8, 1.2)),
        phase=random.uniform(0, 2 * np.pi),
    )


def choose_drive(seed: int) -> Drive:
    random = np.random.default_rng(seed)
    return Drive(
        curvature=choose_wave(random, amplitude=0.025, period=60),
        offset=choose_wave(random, amplitude=1.2, period=45),
        speed=random.uniform(0.4, 0.7),
        start=random.uniform(0, PATCHES * PATCH_LENGTH),
        half_width=random.uniform(2.6, 3.8),
        brightness=random.uniform(0.75, 1.15),
        sky=random.uniform((110, 160, 205), (180, 200, 250)),
        grass=random.uniform((50, 120, 30), (140, 170, 80)),
        asphalt=random.uniform(65, 105) + random.uniform(-6, 6, size=3),
        paint=random.uniform((225, 215, 130), (250, 245, 250)),
        patches=random.integers(-1, 2, size=(PATCHES, PATCHES)).astype(np.float64),
    )


def steering_at(drive: Drive, frame: int) -> float:
    return CURVATURE_GAIN * drive.curvature.at(frame) - OFFSET_GAIN * drive.offset.at(frame)


def column_slopes() -> Floats:
    """How far to the right each column looks, per metre ahead."""
    return (np.arange(COLUMNS, dtype=np.float64) + 0.5 - COLUMNS / 2) / FOCAL_LENGTH


def draw_sky(drive: Drive, frame: int) -> Floats:
    """Sky that pales downwards, and hills that slide past as the car turns."""
    heading = drive.speed * drive.curvature.integral(frame)
    bearing = column_slopes() + heading + drive.start
    skyline = 5 + 3 * np.sin(4 * bearing) + 2 * np.sin(11 * bearing)
    height = np.arange(HORIZON, 0, -1)[:, None]
    sky = drive.sky + 2 * (HORIZON - height[..., None])
    hills = 0.3 * (drive.sky + drive.grass)
    return np.where((height < skyline)[..., None], hills, sky)


def locate_ground(drive: Drive, frame: int) -> tuple[Floats, Floats]:
    """Each ground pixel's distance across the road from its middle, and along it."""
    # The picture's horizon is a crest, short of infinity, where the road would thin to nothing.
    rows_down = np.arange(ROWS - HORIZON)[:, None] + 6.0
    ahead = FOCAL_LENGTH * CAMERA_HEIGHT / rows_down
    middle = drive.curvature.at(frame) * ahead**2 / 2 - drive.offset.at(frame)
    across = column_slopes() * ahead - middle
    along = drive.start + drive.speed * frame + ahead
    return across, np.broadcast_to(along, across.shape)


def draw_ground(drive: Drive, frame: int) -> Floats:
    across, along = locate_ground(drive, frame)
    patch_row = np.floor(along / PATCH_LENGTH).astype(np.int64) % PATCHES
    patch_column = np.floor(across / PATCH_LENGTH).astype(np.int64) % PATCHES
    shade = drive.patches[patch_row, patch_column][..., None]

    past_edge = np.abs(across) - drive.half_width
    on_road = past_edge < 0
    on_edge_line = np.abs(past_edge + 0.25) < 0.1
    on_dash = (np.abs(across) < 0.12) & (along % DASH_PERIOD < DASH_PERIOD / 2)

    ground = np.where(on_road[..., None], drive.asphalt + 8 * shade, drive.grass + 20 * shade)
    ground[on_edge_line | on_dash] = drive.paint
    return ground


def draw_frame(drive: Drive, frame: int) -> Frames:
    picture = np.concatenate([draw_sky(drive, frame), draw_ground(drive, frame)])
    pixels = np.rint(drive.brightness * picture).clip(0, 255)
    values: Frames = np.trunc(128 * pixels / 255 - 64).astype(np.int8)
    return values.transpose(2, 0, 1)


def draw_video(seeds: Iterable[int], frames_each: int) -> tuple[Frames, Floats]:
    """Return the frames and the steering of one drive after another."""
    drives = [choose_drive(seed) for seed in seeds]
    moments = [(drive, frame) for drive in drives for frame in range(frames_each)]
    frames = np.empty((len(moments), 3, ROWS, COLUMNS), np.int8)
    for index, moment in enumerate(moments):
        frames[index] = draw_frame(*moment)
    return frames, np.array([steering_at(*moment) for moment in moments])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, nargs="+", required=True, help="one for each drive")
    parser.add_argument("--frames", type=int, default=25, help="frames in each drive")
    parser.add_argument("--out", type=Path, required=True, help="the .npz file to write")
    options = parser.parse_args()
    if min(options.seeds) < 0:
        parser.error("--seeds must not be negative")
    if options.frames < 1:
        parser.error("--frames must be at least 1")
    if options.out.suffix != ".npz":  # NumPy would add it, and could overwrite that file.
        parser.error("--out must end in .npz")
    if options.out.exists():
        parser.error(f"{options.out} exists; remove it or choose another name")

    frames, steering = draw_video(options.seeds, options.frames)
    np.savez_compressed(options.out, frames=frames, steering=steering)
    print(f"{len(frames)} frames, steering {steering.min():.3f} to {steering.max():.3f} rad")


if __name__ == "__main__":
    main()
