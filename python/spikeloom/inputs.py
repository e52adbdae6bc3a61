"""Turns Python objects into the program's arguments and files."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

Document = str | os.PathLike[str] | Mapping[str, Any]
"""A shipped name, a file, or what a YAML file would hold."""


def is_nir_graph(value: object) -> bool:
    return any(kind.__name__ == "NIRGraph" for kind in type(value).__mro__)


class Inputs:
    """Keeps arrays and graphs as files in a folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files = 0

    def new_file(self, extension: str) -> Path:
        self.files += 1
        return self.folder / f"input{self.files}{extension}"

    def plain(self, value: Any) -> Any:
        """The value as JSON can hold it."""
        if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and value.ndim == 0):
            return value.item()
        if isinstance(value, np.ndarray):
            path = self.new_file(".npy")
            np.save(path, value, allow_pickle=False)
            return str(path)
        if is_nir_graph(value):
            import nir

            path = self.new_file(".nir")
            nir.write(path, value)
            return str(path)
        if isinstance(value, Mapping):
            return {str(key): self.plain(item) for key, item in value.items()}
        if isinstance(value, list | tuple | range):
            return [self.plain(item) for item in value]
        return os.fspath(value) if isinstance(value, os.PathLike) else value

    def assignments(self, settings: Mapping[str, Any]) -> list[str]:
        arguments = []
        for key, value in self.plain(settings).items():
            is_bare = isinstance(value, str) and value == value.strip() and value[:1] not in "[{\"'"
            arguments += [
                "--set",
                f"{key}={value if is_bare else json.dumps(value, ensure_ascii=False)}",
            ]
        return arguments

    def document(self, kind: str, document: Any) -> tuple[str, list[str]]:
        """What names a chip or workload, and the assignments that complete it.

        A dict's keys become assignments, so that its paths are relative to the current folder.
        """
        if not isinstance(document, Mapping):
            return str(self.plain(document)), []
        settings = {
            key: value
            for key, value in document.items()
            if key not in ("extends", "format_version", "description")
        }
        base = document.get("extends")
        if base is None:
            base = self.folder / f"{kind}.yaml"
            base.write_text(json.dumps({"format_version": document.get("format_version", 1)}))
        return str(self.plain(base)), self.assignments(
            {f"{kind}.{key}": value for key, value in settings.items()}
        )
