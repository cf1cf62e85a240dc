import pytest

from jetproof.cases.bracket import find_bracket


def knee(pressure):
    """Level up to 100, 1 % down at 100.4, and shut off at 140."""
    return max(0.0, 0.5 * min(1.0, (140 - pressure) / 40))


@pytest.mark.parametrize("guess", [80, 97, 100, 113, 135])
def test_the_knee_is_bracketed_from_either_side(guess):
    found = find_bracket(knee, guess, 0.06)
    assert found.low <= 100.4 <= found.high <= 1.021 * found.low
    assert found.plateau == 0.5


def test_runs_without_a_result_leave_the_bracket_wide():
    found = find_bracket(lambda p: None if 97 < p < 103 else knee(p), 110, 0.06)
    assert found.low <= 97 < 103 <= found.high


def test_a_curve_without_a_plateau_has_no_bracket():
    assert find_bracket(lambda p: (150 - p) / 100, 100, 0.06) is None
