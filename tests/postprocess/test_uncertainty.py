import pytest

from jetproof.postprocess.pump.verdict import combine, verdict
from jetproof.postprocess.uncertainty import grid_convergence


@pytest.mark.parametrize("sizes", [(4, 2, 1), (3, 1.5, 1), (2.6, 2, 1), (5, 1.4, 1)])
@pytest.mark.parametrize("order", [0.7, 1, 1.6, 2, 3])
@pytest.mark.parametrize("factor", [0.01, -0.2])
def test_order_and_limit_of_a_made_sequence(sizes, order, factor):
    values = [7 + factor * size**order for size in sizes]
    result = grid_convergence(sizes, values)
    assert result.behaviour == "monotonic"
    assert (result.order, result.extrapolated) == pytest.approx((order, 7))
    assert result.half_width >= 1.249 * abs(values[-1] - 7)


@pytest.mark.parametrize(
    ("values", "behaviour"),
    [
        ((1.0, 1.2, 1.15), "oscillating"),
        ((1.0, 1.01, 1.1), "diverging"),
        ((1.0, 1.1, 1.2), "diverging"),
        ((1.0, 1.0, 1.1), "diverging"),
        ((1.0, 1.01, 0.9), "diverging"),
    ],
)
def test_bad_sequences_are_named_and_their_band_covers_all_grids(values, behaviour):
    result = grid_convergence((4, 2, 1), values)
    assert (result.behaviour, result.order, result.extrapolated) == (behaviour, None, None)
    assert result.half_width >= max(values) - min(values)


def run(suction, status="converged", grid="medium"):
    errors = {
        "ejection_coefficient": 1e-3,
        "suction_mass_flow": 1e-3,
        "motive_mass_flow": 1e-4,
        "share": 5e-4,
    }
    pressures = {"mixer_inlet_pressure": 1e5, "outlet_total_pressure": 1.2e5}
    flows = {"ejection_coefficient": suction, "suction_mass_flow": suction, "motive_mass_flow": 1.0}
    return (
        {
            "status": status,
            "reason": "why",
            "warnings": [],
            "iteration_error": errors,
            "grid": grid,
            "turbulence": "x",
        }
        | pressures
        | flows
    )


THREE = {"coarse": run(1.84), "medium": run(1.96), "fine": run(1.99)}


@pytest.mark.parametrize(
    ("runs", "duty", "expected"),
    [
        (THREE, 1.95, "passes"),
        (THREE, 1.985, "inconclusive"),
        (THREE, 2.0, "inconclusive"),
        (THREE, 2.02, "fails"),
        ({"fine": run(1.99)}, 1.95, "inconclusive"),
        ({"coarse": run(1.99)}, 1.5, "passes"),
        ({"coarse": run(1.99), "medium": run(1.99)}, 1.98, "inconclusive"),
        (THREE | {"fine": run(1.99, "not_converged")}, 1.0, "inconclusive"),
        (THREE | {"second_model": run(1.9)}, 1.95, "inconclusive"),
        (THREE | {"second_model": run(1.97)}, 1.95, "passes"),
        (THREE | {"second_model": run(1.97, "diverged")}, 1.95, "inconclusive"),
        ({"coarse": {"status": "reverse_flow"}}, 1.0, "fails"),
    ],
)
def test_a_verdict_needs_the_band_to_clear_the_duty(runs, duty, expected):
    assert verdict(combine(runs), {"suction_mass_flow": duty}) == expected


def test_too_much_motive_flow_fails():
    assert verdict(combine(THREE), {"suction_mass_flow": 1.0, "max_motive_mass_flow": 0.9}) == "fails"
