"""Runs a solver as a process of its own, and measures it from outside.

A worker reads one command a line, and writes a newline when it has carried it out:

    load PATH   forget any result, and read a mesh written by `Mesh.save`
    solve K     assemble the matrices and find K eigenpairs; only this is timed
    dump        write the eigenvalues, then each eigenvector, as float64
    effort      specdesc alone: write the last solve's floating-point operations, and
                the bytes that its kernels read and wrote, as float64
"""

import os
import re
import select
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import psutil  # type: ignore[import-untyped]
from meshes import Floats

THREAD_SETTINGS = ("RAYON_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")
# These would override OpenBLAS's own choice of kernels for the CPU.
KERNEL_SETTINGS = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")


class WorkerError(Exception):
    """The solver's process ended without an answer."""


@dataclass(frozen=True, order=True)
class Cost:
    """Seconds of wall and CPU time, and the process's peak resident bytes."""

    wall: float
    cpu: float
    memory: int


class Worker:
    """One solver process; use it with `contextlib.closing`."""

    def __init__(self, command: list[str], threads: int) -> None:
        """Starts the solver with so many threads."""
        environment = {k: v for k, v in os.environ.items() if k not in KERNEL_SETTINGS}
        environment |= dict.fromkeys(THREAD_SETTINGS, str(threads))
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
        )
        assert self.process.stdin
        assert self.process.stdout
        self.commands, self.answers = self.process.stdin, self.process.stdout

    def close(self) -> None:
        """Ends the process."""
        self.process.kill()
        self.process.communicate()

    def load(self, mesh: Path) -> None:
        """Has the solver read a mesh."""
        self._send(f"load {mesh}")
        self._read(1)

    def solve(self, count: int, limit: float | None = None) -> Cost:
        """Times one solve, or raises `TimeoutError` after `limit` seconds."""
        cpu, start = self._cpu_time(), time.perf_counter()
        self._send(f"solve {count}")
        if not select.select([self.answers], [], [], limit)[0]:
            raise TimeoutError
        self._read(1)
        wall, cpu = time.perf_counter() - start, self._cpu_time() - cpu
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return Cost(wall, cpu, 1024 * int(re.findall(r"VmHWM:\s*(\d+)", status)[0]))

    def dump(self, vertices: int, count: int) -> tuple[Floats, Floats]:
        """The last solve's eigenvalues, and its eigenvectors as rows."""
        self._send("dump")
        values = np.frombuffer(self._read(8 * count))
        vectors = np.frombuffer(self._read(8 * count * vertices))
        self._read(1)
        return values, vectors.reshape(count, vertices)

    def effort(self) -> tuple[float, float]:
        """The last solve's floating-point operations, and the bytes that it moved."""
        self._send("effort")
        operations, traffic = np.frombuffer(self._read(16))
        if self._read(1) != b"\n":
            message = "the worker does not know the command `effort`"
            raise WorkerError(message)
        return float(operations), float(traffic)

    def _cpu_time(self) -> float:
        times = psutil.Process(self.process.pid).cpu_times()
        return float(times.user + times.system)

    def _send(self, command: str) -> None:
        self.commands.write(f"{command}\n".encode())
        self.commands.flush()

    def _read(self, length: int) -> bytes:
        answer = self.answers.read(length)
        if len(answer) < length:
            message = f"exit status {self.process.wait()}"
            raise WorkerError(message)
        return answer
