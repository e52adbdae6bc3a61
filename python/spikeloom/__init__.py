"""Spikeloom simulates spiking networks on neuromorphic hardware.

Each run is a process of its own, so any number can be made, and from any thread.
"""

from spikeloom.program import InputError, SpikeloomError
from spikeloom.results import Results
from spikeloom.runs import run
from spikeloom.sweeps import search, sweep

__all__ = ["InputError", "Results", "SpikeloomError", "run", "search", "sweep"]
