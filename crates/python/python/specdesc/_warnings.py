"""The library's notes and warnings, as Python's warnings."""

import warnings
from collections.abc import Sequence


class RepairWarning(UserWarning):
    """The surface was repaired or changed for a computation. Your arrays are as they were."""


class ResultWarning(UserWarning):
    """A result may mislead. The message says why, and what to do."""


def report(subject: str, repairs: Sequence[str] = (), doubts: Sequence[str] = ()) -> None:
    """Warn the caller of the public function that calls this. `subject` may be empty."""
    prefix = f"{subject}: " if subject else ""
    if repairs:
        warnings.warn(prefix + "; ".join(repairs), RepairWarning, stacklevel=3)
    for doubt in doubts:
        warnings.warn(prefix + doubt, ResultWarning, stacklevel=3)
