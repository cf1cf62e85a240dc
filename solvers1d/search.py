"""Bracketed searches in one variable. They come from fluids, which imports in a fraction of scipy's time."""

from collections.abc import Callable

from fluids.numerics import brenth

_GOLDEN = 0.3819660112501051


def root(function: Callable[[float], float], low: float, high: float, tolerance: float = 1e-9) -> float:
    """The function must change its sign between the two. The tolerance is a share of the bracket."""
    return float(brenth(function, low, high, xtol=tolerance * abs(high - low), rtol=1e-15, maxiter=200))


def maximum(function: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """Where a function with one peak is greatest, by golden section. A level stretch counts as lying above the peak."""
    left, right = low + _GOLDEN * (high - low), high - _GOLDEN * (high - low)
    at_left, at_right = function(left), function(right)
    while abs(high - low) > tolerance:
        if at_left >= at_right:
            high, right, at_right = right, left, at_left
            left = low + _GOLDEN * (high - low)
            at_left = function(left)
        else:
            low, left, at_left = left, right, at_right
            right = high - _GOLDEN * (high - low)
            at_right = function(right)
    return left if at_left >= at_right else right
