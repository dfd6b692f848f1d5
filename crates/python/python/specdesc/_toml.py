"""Python's values as TOML, for changing an experiment's keys."""

import json
import os
from collections.abc import Mapping

import numpy as np


def text(value: object) -> str:
    """`value` as it would stand after `key =`."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, str | os.PathLike):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    if isinstance(value, Mapping):
        pairs = (f"{text(str(key))} = {text(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple | range):
        return "[" + ", ".join(map(text, value)) + "]"
    raise TypeError(f"overrides: TOML has no value like {value!r}")
