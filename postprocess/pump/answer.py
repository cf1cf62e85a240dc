"""The sentence that opens a jet pump's report."""

from jetproof.postprocess.page import figures
from jetproof.postprocess.pump.verdict import band, critical_warnings
from jetproof.postprocess.pump.view import PumpView, Result

OPENINGS = {
    "passes": "The pump meets its duty",
    "fails": "The pump misses its duty",
    "inconclusive": "It is not settled whether the pump meets its duty",
}


def answer(view: PumpView) -> str:
    design = view.design
    result = view.cfd if view.cfd.get("status", "not_run") != "not_run" else design["losses"]
    source = "the 1-D model with losses" if result is design["losses"] else "CFD"
    at = f"at {figures(design['back_pressure'] * view.pressure.scale, 5).rstrip('0').rstrip('.')} {view.pressure.unit}"
    at = "at these flows" if view.by_flows else at
    if result["status"] in ("solved", "converged") and view.by_flows:
        finding = f"{at} {source} gives {_pressures(view, result)}"
    elif result["status"] in ("solved", "converged"):
        finding = f"{source} gives {_flows(view, result)} {at}{_against_duty(view, result)}"
    elif result["status"] == "reverse_flow":
        finding = f"{at} it is past shut-off and draws nothing, by {source}"
    else:
        finding = f"{source} has no result {at}, because {result['reason'].rstrip('.')}"
    opening = OPENINGS.get(view.summary["verdict"])
    sentence = f"{opening}: {finding}." if opening else f"{finding[0].upper()}{finding[1:]}."
    if design["ideal"]["status"] == "solved" and not view.by_flows:
        sentence += (
            f" The loss-free textbook model promises an ejection coefficient of "
            f"{design['ideal']['ejection_coefficient']:.3g}."
        )
    if design["losses"].get("regime") == "cavitating" or result.get("cavitates"):
        sentence += " The pump cavitates."
    if critical_warnings(design) and result["status"] != "reverse_flow":
        sentence += " Near or above its critical back pressure, the real pump may draw much less."
    if source != "CFD":
        sentence += (
            f" No CFD was run: {view.cfd['reason']}."
            if view.cfd
            else " Check it with `jetproof run` before you build."
        )
    return sentence


def _flows(view: PumpView, result: Result) -> str:
    flow = view.flow_metric
    drawn = flow.show(result["suction_mass_flow"])
    if "uncertainty" in result:
        drawn += f" ± {figures(result['uncertainty']['suction_mass_flow'] * flow.scale, 2)}"
    return (
        f"a suction flow of {drawn} {flow.unit} (ejection coefficient {result['ejection_coefficient']:.3g})"
    )


def _pressures(view: PumpView, result: Result) -> str:
    rise, unit = figures(result["total_pressure_rise"] / 1e3), view.pressure
    if "uncertainty" in result:
        rise += f" ± {figures(result['uncertainty']['total_pressure_rise'] / 1e3, 2)}"
    return (
        f"a rise in total pressure of {rise} kPa, for a motive pressure of "
        f"{unit.show(result['motive_pressure'])} {unit.unit}"
    )


def _against_duty(view: PumpView, result: Result) -> str:
    duty, flow = view.design["duty"], view.flow_metric
    if not duty:
        return ""
    excess = result["suction_mass_flow"] / duty["suction_mass_flow"] - 1
    size = f"{100 * abs(excess):.{1 if abs(excess) < 0.1 else 0}f} %"
    text = (
        f", {size} {'above' if excess >= 0 else 'short of'} the {flow.show(duty['suction_mass_flow'])} "
        f"{flow.unit} asked for"
    )
    if (allowed := duty.get("max_motive_mass_flow")) is not None:
        text += (
            f", and takes {figures(result['motive_mass_flow'])} kg/s of motive flow where "
            f"{figures(allowed)} are allowed"
        )
    if view.summary["verdict"] == "inconclusive":
        least, most = band(result, "suction_mass_flow")
        if least < duty["suction_mass_flow"] <= most:
            text += (
                f"; the duty lies within the range of doubt, {flow.show(max(least, 0))} to "
                f"{flow.show(most)} {flow.unit}"
            )
        else:
            text += "; see the uncertainty and the warnings for what holds a pass back"
    return text
