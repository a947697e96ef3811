"""The one rule by which the service and its peers are timed, and how a peer is run."""

import os
import resource
import signal
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

Sample = TypeVar("Sample")

REPEAT_SECONDS = 3


def repeat(runs: int, run: Callable[[], Sample], measurements: int = 1) -> list[Sample]:
    """Runs `runs` times, but begins no further run once each measurement had REPEAT_SECONDS."""
    deadline = time.monotonic() + REPEAT_SECONDS * measurements
    samples = [run()]
    while len(samples) < runs and time.monotonic() < deadline:
        samples.append(run())
    return samples


class Failed(Exception):
    """A measurement gave no time."""


@dataclass(frozen=True)
class PeerTime:
    ms: float
    peak_bytes: int | None  # None if the peer was stopped, so that `ms` is a lower bound

    @property
    def stopped(self) -> bool:
        return self.peak_bytes is None


def _restrain() -> None:
    half_of_memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    resource.setrlimit(resource.RLIMIT_AS, (half_of_memory, half_of_memory))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def time_peer(program: Path, task: str, file: Path, grid: float, seconds: int) -> PeerTime:
    command = [str(program), task, str(file), repr(grid), str(seconds)]
    result = subprocess.run(command, capture_output=True, text=True, preexec_fn=_restrain)
    if result.returncode == -signal.SIGALRM:
        return PeerTime(1000 * seconds, None)
    if result.returncode != 0:
        raise Failed(f"{program.name}: {result.stderr.split('what():')[-1].strip()}")
    ms, peak_bytes, _ = result.stdout.split()
    return PeerTime(float(ms), int(peak_bytes))
