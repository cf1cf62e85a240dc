"""Close in on the critical back pressure: the highest at which the ejection coefficient is still on its plateau."""

from collections.abc import Callable
from dataclasses import dataclass

PLATEAU_SHARE = 0.99
WIDTH = 0.02
MAX_STEPS = 12

# The ejection coefficient at a back pressure: 0 past shut-off, None where the run gave no result.
Probe = Callable[[float], float | None]


@dataclass(frozen=True)
class Bracket:
    """The plateau holds at `low` and no longer at `high`."""

    low: float
    high: float
    plateau: float


def find_bracket(probe: Probe, guess: float, step: float) -> Bracket | None:
    """Walks from the guess in steps of this share, then bisects. None if no plateau shows.

    A run without a result is tried once more nearby. After that the bracket stays as wide as it is.
    """

    def near(pressure: float) -> tuple[float, float | None]:
        for tried in (pressure, 0.996 * pressure):
            rounded = float(f"{tried:.5g}")
            if (ejection := probe(rounded)) is not None:
                break
        return rounded, ejection

    for share in (0.85, 0.7, 0.55):
        floor, plateau = near(share * guess)
        if not plateau:
            continue
        low, high, pressure = floor, None, guess if share == 0.85 else floor * (1 + step) ** 2
        for _ in range(MAX_STEPS):
            pressure, ejection = near(pressure)
            if ejection is None and high is not None:
                break
            if ejection is not None and ejection >= PLATEAU_SHARE * plateau:
                low = pressure
            elif ejection is not None:
                high = pressure
            if high is None:
                pressure *= 1 + step
            elif high / low - 1 <= 1.01 * WIDTH:
                break
            else:
                pressure = max((low + high) / 2, high / (1 + step)) if low == floor else (low + high) / 2
        # Two points that lie close together agree on any curve, and show no plateau.
        if high is not None and low > 1.04 * floor:
            return Bracket(low, high, plateau)
    return None
