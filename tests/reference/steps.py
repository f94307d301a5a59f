"""Time steps for a state that is a list of arrays."""

from collections.abc import Callable

from .tables import Array

State = list[Array]


def runge_kutta_step(rate: Callable[[State], State], state: State, dt: float) -> State:
    """The classical method of order four."""
    slopes = [rate(state)]
    for fraction in (0.5, 0.5, 1):
        slopes.append(rate([y + fraction * dt * k for y, k in zip(state, slopes[-1], strict=True)]))
    return [y + dt / 6 * (a + 2 * b + 2 * c + d) for y, a, b, c, d in zip(state, *slopes, strict=True)]


def midpoint_step(rate: Callable[[State], State], state: State, dt: float) -> State:
    """The implicit midpoint rule by fixed-point iteration, which converges only if the step is not stiff."""
    middle = state
    for _ in range(300):
        image = [y + dt / 2 * k for y, k in zip(state, rate(middle), strict=True)]
        change = max(
            abs(new - old).max() / max(abs(new).max(), 1e-2) for new, old in zip(image, middle, strict=True)
        )
        middle = image
        if change < 2e-15:
            return [y + dt * k for y, k in zip(state, rate(middle), strict=True)]
    raise RuntimeError("the midpoint equation did not converge")
