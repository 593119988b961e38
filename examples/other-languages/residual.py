"""How far from the identity can A @ inv(A) be?

worstcase hunt --exec 'python3 residual.py' --input A=nxn,range=-1:1
"""

import math
import sys

import numpy as np
import numpy.typing as npt


def residual(A: npt.NDArray[np.float64]) -> float:
    """The right residual of the computed inverse, or -inf to reject a singular matrix."""
    try:
        X = np.linalg.inv(A)
    except np.linalg.LinAlgError:
        return -math.inf
    return float(np.linalg.norm(A @ X - np.eye(len(A))) / (np.linalg.norm(A) * np.linalg.norm(X)))


if __name__ == "__main__":
    for line in sys.stdin:
        entries = np.array(line.split(), dtype=float)
        n = math.isqrt(entries.size)
        print(residual(entries.reshape(n, n, order="F")), flush=True)
