"""Threads, worker processes and Ctrl-C."""

import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import specdesc
from common import lumpy, sheet
from numpy.testing import assert_array_equal


def everything(model: specdesc.Model) -> list[object]:
    mesh = lumpy(2)
    stiffness, mass = specdesc.laplacian(mesh)
    return [
        specdesc.describe(mesh, descriptor=model),
        specdesc.eigsh(stiffness, 10, mass)[1],
        specdesc.geodesics(mesh, sources=[0, 1]),
    ]


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_workers_agree_with_a_parent_that_has_already_computed(method: str) -> None:
    model = specdesc.Model("best")
    wanted, spectrum = everything(model), specdesc.spectrum(lumpy(), k=20)
    with multiprocessing.get_context(method).Pool(2) as pool:
        for found in pool.map_async(everything, [model] * 2).get(300):
            np.testing.assert_equal(found, wanted)
        sent = pool.apply_async(specdesc.spectrum, (*lumpy(), 20)).get(300)
    assert_array_equal(sent.eigenvectors, spectrum.eigenvectors)
    assert_array_equal(sent.mass.toarray(), spectrum.mass.toarray())


def test_a_map_is_pickled_under_its_public_name() -> None:
    found = specdesc.correspond(lumpy(2), lumpy(2))
    saved = pickle.dumps(found)
    assert b"specdesc._" not in saved
    np.testing.assert_equal(vars(pickle.loads(saved)), vars(found))


def test_any_number_of_threads_and_callers_gives_the_same_bits() -> None:
    model = specdesc.Model("wks")
    assert specdesc.set_threads(1) is None
    wanted = everything(model)
    assert specdesc.set_threads(3) == 1
    with ThreadPoolExecutor(3) as callers:
        found = list(callers.map(everything, [model] * 3))
    assert specdesc.set_threads(None) == 3
    np.testing.assert_equal(found, [wanted] * 3)
    with pytest.raises(ValueError, match="threads must be"):
        specdesc.set_threads(0)


@pytest.fixture
def _ctrl_c_raises() -> Iterator[None]:
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)


def comes_to_rest(seconds: float) -> bool:
    """Whether this process stops using the processor in that time."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        before = time.process_time()
        time.sleep(0.5)
        if time.process_time() - before < 0.02:
            return True
    return False


LONG_CALLS: dict[str, Callable[[], Callable[[], object]]] = {
    "spectrum": lambda: partial(specdesc.spectrum, sheet(cells=200), k=1500),
    "run": lambda: partial(specdesc.run, "builtin:experiments/paper.toml"),
}


@pytest.mark.usefixtures("_ctrl_c_raises")
@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_stops_the_work(name: str, capfd: pytest.CaptureFixture[str]) -> None:
    call = LONG_CALLS[name]()
    # The timer can only fire during the call if the GIL is free.
    timer = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
    start = time.monotonic()
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        timer.cancel()
    assert time.monotonic() - start < 3
    assert comes_to_rest(10)
    assert not Path("results/paper").exists()
    said = capfd.readouterr().err
    assert "panicked" not in said and "failed" not in said
    assert specdesc.spectrum(lumpy(), k=3).eigenvalues[0] == 0
