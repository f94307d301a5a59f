"""Dense matrices and tables that both solvers of the discrete equations use."""

import numpy as np

from .tables import Array

# The weights of the neighbours at +1, +2, ... in the central difference of each order.
STENCILS = {2: [1 / 2], 4: [2 / 3, -1 / 12], 6: [3 / 4, -3 / 20, 1 / 60], 8: [4 / 5, -1 / 5, 4 / 105, -1 / 280]}


def central_difference(points: int, spacing: float, order: int) -> Array:
    """The matrix of the first derivative on a periodic grid."""
    eye, matrix = np.eye(points), np.zeros((points, points))
    for distance, weight in enumerate(STENCILS[order], 1):
        matrix += weight * (np.roll(eye, distance, 1) - np.roll(eye, -distance, 1))
    return matrix / spacing


def spectral_derivative(points: int, spacing: float) -> Array:
    """The matrix of the Fourier derivative on a periodic grid. It takes the Nyquist mode to zero."""
    k = 2 * np.pi * np.fft.rfftfreq(points, spacing)
    return np.fft.irfft(1j * k[:, None] * np.fft.rfft(np.eye(points), axis=0), points, axis=0)


def velocity_matrix(modes: int, shift: float, scale: float) -> Array:
    """Multiplication by v, on the coefficients of Hermite functions of (v - shift) / scale."""
    lower = np.diag(np.sqrt(np.arange(1, modes) / 2), -1)
    return scale * (lower + lower.T) + shift * np.eye(modes)


def acceleration_matrix(modes: int, scale: float) -> Array:
    """-d/dv, on the same coefficients."""
    lower = np.diag(np.sqrt(np.arange(1, modes) / 2), -1)
    return (lower - lower.T) / scale


def hermite_integrals(modes: int) -> Array:
    """The integral of each Hermite function over the real line."""
    integrals = np.zeros(modes)
    integrals[0] = np.sqrt(2) * np.pi**0.25
    for n in range(2, modes, 2):
        integrals[n] = np.sqrt((n - 1) / n) * integrals[n - 2]
    return integrals


def moment_weights(modes: int, shift: float, scale: float, power: int, square_root: bool) -> Array:
    """What gives the integral of v^power f from the coefficients c, for a power up to 2.

    That is a vector w, for w.c, or in the square-root formulation a matrix W, for c.W.c. The power is taken with
    two more modes than the basis has, which makes the integral exact.
    """
    matrix = np.linalg.matrix_power(velocity_matrix(modes + 2, shift, scale), power)
    return scale * (matrix[:-2, :-2] if square_root else (matrix @ hermite_integrals(modes + 2))[:-2])
