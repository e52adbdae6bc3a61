"""Writes the images from which the fuzzer starts. `./dev record` runs it."""

from pathlib import Path

from PIL import ExifTags, Image

FOLDER = Path(__file__).parents[1] / "fuzz/cases/image"
TURNED_RIGHT = 6

image = Image.frombytes("RGB", (3, 2), bytes(range(0, 252, 14)))
image.save(FOLDER / "good.png")
exif = Image.Exif()
exif[ExifTags.Base.Orientation] = TURNED_RIGHT
image.save(FOLDER / "good.jpg", exif=exif)
