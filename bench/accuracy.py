"""Judges any solver's eigenpairs against matrices that SciPy assembled."""

from dataclasses import dataclass

import numpy as np
from meshes import Floats, Sparse

BLOCK = 100


@dataclass(frozen=True)
class Accuracy:
    """A solver's eigenvalues and Rayleigh quotients, and its worst errors."""

    values: Floats
    quotients: Floats
    residual: float
    orthonormality: float

    @staticmethod
    def measure(
        stiffness: Sparse, mass: Sparse, values: Floats, vectors: Floats
    ) -> "Accuracy":
        """The largest `|Kx - vMx| / |vMx|` for `v > 0` and entry of `|X'MX - I|`."""
        quotients, errors, scales = np.zeros((3, len(values)))
        orthonormality = 0.0
        for start in range(0, len(values), BLOCK):
            part = slice(start, start + BLOCK)
            block = np.ascontiguousarray(vectors[part].T)
            weighted = mass @ block
            gram = vectors[start:] @ weighted
            deviation = np.abs(gram - np.eye(*gram.shape)).max()
            orthonormality = float(np.maximum(orthonormality, deviation))
            weighted *= values[part]
            error = stiffness @ block
            error -= weighted
            correction = np.einsum("ij,ij->j", block, error) / gram.diagonal()
            quotients[part] = values[part] + correction
            errors[part] = np.einsum("ij,ij->j", error, error)
            scales[part] = np.einsum("ij,ij->j", weighted, weighted)
        residual = float(np.sqrt((errors[1:] / scales[1:]).max()))
        return Accuracy(values, quotients, residual, orthonormality)

    def eigenvalue_error(self, others: list["Accuracy"]) -> float:
        """The largest relative distance from the best other solver's quotients."""
        judge = min(others, key=lambda other: other.residual)
        return float(np.abs(self.values[1:] / judge.quotients[1:] - 1).max())
