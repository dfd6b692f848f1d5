"""Spectral shape analysis of meshes and point clouds, and a fast `eigsh`.

    V, F = specdesc.read_mesh("wolf.off")
    s = specdesc.spectrum(V, F, k=300)
    D = specdesc.describe(V, F)
    m = specdesc.correspond((V, F), "dog.off")

A *shape* is an (n, 3) array of vertices with an (m, 3) array of faces, the same as one pair, a
file's path, or a mesh of trimesh, PyVista, pyFM or LaPy. Without faces it is a point cloud. Row i
of every result belongs to vertex i, whatever had to be repaired.

Bad input raises `ValueError`, `TypeError` or `OSError`. Calls release the GIL and answer Ctrl-C.
"""

from . import _native
from ._descriptors import Model, describe, signature
from ._eigsh import eigsh
from ._experiments import Results, evaluate, run
from ._geodesics import geodesics
from ._maps import Correspondence, correspond, match_vertices
from ._shapes import read_mesh
from ._spectra import Spectrum, laplacian, spectrum
from ._threads import set_threads
from ._warnings import RepairWarning, ResultWarning

__version__: str = _native.VERSION

__all__ = [
    "Correspondence",
    "Model",
    "RepairWarning",
    "ResultWarning",
    "Results",
    "Spectrum",
    "correspond",
    "describe",
    "eigsh",
    "evaluate",
    "geodesics",
    "laplacian",
    "match_vertices",
    "read_mesh",
    "run",
    "set_threads",
    "signature",
    "spectrum",
]

# Pickles and tracebacks then hold the public names, which outlast the private modules.
for _name in __all__:
    globals()[_name].__module__ = __name__
