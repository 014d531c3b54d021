"""Forces as named columns, as a summary and in words."""

import math
from typing import Any

import numpy as np

from ..common.arrays import Floats
from ..common.spreadsheet.csv_text import in_words
from ..kinematics.linkage import Linkage
from ..kinematics.motion import Motion
from .applied_loads import metres
from .dynamics import Forces, Peak, forces, numbered
from .equilibrium import is_redundant
from .holes import hole_names
from .travel import clear_range, is_whole, passed_change_point
from .unit_load import load_ratio_along

_ROUNDING = 1e-12
_SYMBOLS = {"force": "N", "moment": "N·m", "power": "W", "energy": "J"}


def symbol(linkage: Linkage, quantity: str) -> str:
    """Return the unit of a force, a moment, a power or an energy. It is empty without a `unit`."""
    return _SYMBOLS[quantity] if linkage.unit else ""


def effort_kinds(linkage: Linkage) -> list[str]:
    """Say of each drive whether it gives a force or a moment."""
    return ["force" if linkage.slides(drive) else "moment" for drive in linkage.inputs]


def force_columns(found: Forces) -> dict[str, Floats]:
    """Name each column: the inputs, the drives, the joints, and the frame as a whole."""
    columns = numbered("input", found.motion.inputs) | numbered("effort", found.efforts)
    if found.powers is not None:
        columns |= numbered("power", found.powers)
    if found.advantage is not None:
        columns["advantage"] = found.advantage
    for hole, name in hole_names(found.linkage).items():
        columns[f"{name}.fx"], columns[f"{name}.fy"] = found.reactions[hole].T
        if hole in found.moments:
            columns[f"{name}.moment"] = found.moments[hole]
    for name in ("shaking", "foundation"):
        columns[f"{name}.fx"], columns[f"{name}.fy"] = getattr(found, f"{name}_force").T
        columns[f"{name}.moment"] = getattr(found, f"{name}_moment")
    return columns


def force_summary(found: Forces) -> dict[str, Any]:
    """Return what sizes the motors and the bearings, ready for JSON."""
    linkage, advantage = found.linkage, found.advantage
    return {
        "unit": linkage.unit,
        "speed": None if found.speeds is None else found.speeds.tolist(),
        "drives": [_drive(found, index) for index in range(len(linkage.inputs))],
        "least_advantage": None if advantage is None else in_words(float(advantage.min())),
        "peaks": {
            name: {"value": in_words(peak.value), "input": _input_of(peak)}
            for name, peak in found.peaks.items()
        },
    }


def _input_of(peak: Peak) -> float | None:
    return None if math.isnan(peak.value) else peak.input


def _drive(found: Forces, index: int) -> dict[str, Any]:
    """Describe a drive. Means need a crank's whole cycle, whose rows are at equal times."""
    linkage = found.linkage
    drive, suffix = linkage.inputs[index], str(index + 1) if index else ""
    peak, power = found.peaks[f"effort{suffix}"], found.peaks.get(f"power{suffix}")
    values = dict.fromkeys(("mean", "rms", "mean_power", "energy_swing"))
    route = found.motion._route
    if is_whole(route) and route.branch.period and math.isfinite(peak.value):
        if len(found.efforts) < route.extent:  # Means take a row for each degree, at the least.
            found = forces(linkage, speed=None if found.speeds is None else found.speeds.tolist())
        efforts = found.efforts[:, index]
        values |= {"mean": efforts.mean(), "rms": np.sqrt(np.mean(efforts**2))}
        surplus = efforts - efforts.mean()
        step = math.radians(route.extent / len(efforts) * route.ratios[index])
        values["energy_swing"] = np.ptp(np.cumsum(surplus) - surplus / 2) * abs(step)
        if found.powers is not None:
            values["mean_power"] = found.powers[:, index].mean()
    values |= {"peak": peak.value, "peak_power": power and power.value}
    worded = {key: None if v is None else in_words(float(v)) for key, v in values.items()}
    return {"joint": drive.joint, "link": drive.link, "peak_input": _input_of(peak)} | worded


def describe_forces(found: Forces) -> str:
    """Put the summary in words, with the load ratio over the same motion."""
    linkage, summary, peaks = found.linkage, force_summary(found), found.peaks
    loads = (each.value for name, each in peaks.items() if name.endswith(".force"))
    greatest = max(filter(math.isfinite, loads), default=0.0)
    holes = hole_names(linkage)

    def amount(value: float | str, quantity: str, beside: float = 0.0) -> str:
        if isinstance(value, str):
            return value
        return (
            f"{value * (abs(value) > _ROUNDING * beside):z.5g} {symbol(linkage, quantity)}".rstrip()
        )

    def peak(name: str, quantity: str) -> str:
        value, at = peaks[name].value, peaks[name].input
        if value < _ROUNDING * greatest * (
            linkage.size * metres(linkage) if quantity == "moment" else 1
        ):
            value = 0.0
        where = f" at {input_in_words(found.motion, at)}"
        return amount(in_words(value), quantity) + where * (value > 0)

    lines = [_describe_speeds(found)]
    for index, (drive, kind) in enumerate(
        zip(summary["drives"], effort_kinds(linkage), strict=True)
    ):
        suffix, title = str(index + 1) if index else "", kind.replace("moment", "torque")
        lines.append(f"Drive at {drive['joint']}: peak {title} {peak(f'effort{suffix}', kind)}")
        if drive["rms"] is not None:
            mean = amount(drive["mean"], kind, drive["peak"])
            lines[-1] += f", rms {amount(drive['rms'], kind)}, mean {mean}"
            lines.append(
                f"  Energy swing, for a flywheel: {amount(drive['energy_swing'], 'energy')}"
            )
        if drive["peak_power"] is not None:
            lines.append(f"  Peak power: {peak(f'power{suffix}', 'power')}")
        if drive["mean_power"] is not None:
            lines[-1] += f", mean {amount(drive['mean_power'], 'power', drive['peak_power'])}"
    if (least := summary["least_advantage"]) is not None:
        lines.append(f"Least mechanical advantage: {_advantage(linkage, least)}")
    if linkage.output is not None or linkage.points:
        ratio = load_ratio_along(found.motion._route)
        worded = f"{ratio:.5g}" if math.isfinite(ratio) else in_words(ratio)
        lines.append(f"Load ratio, for a unit load on the output alone: {worded}")
    lines.append("Peak force at each joint:")
    for name, joint in linkage.joints.items():
        for link in joint.links if len(joint.links) > 2 else joint.links[1:]:
            title = f"{name}, on {link}" if len(joint.links) > 2 else name
            lines.append(f"  {title}: {peak(f'{holes[name, link]}.force', 'force')}")
            if joint.type == "P":
                lines[-1] += f", moment {peak(f'{holes[name, link]}.moment', 'moment')}"
    for name in ("foundation",) if found.speeds is None else ("shaking", "foundation"):
        both = f"{peak(f'{name}.force', 'force')}, moment {peak(f'{name}.moment', 'moment')}"
        lines.append(f"Peak {name} force: {both}")
    return "\n".join(lines + force_remarks(found))


def force_remarks(found: Forces) -> list[str]:
    """Explain forces that are zero throughout, unbounded or undetermined."""
    linkage, remarks = found.linkage, []
    massive = linkage.bodies and (linkage.gravity or found.speeds is not None)
    if not (massive or linkage.loads or linkage.springs):
        mend = 'Give a speed, or add "gravity"' if linkage.bodies else 'Add "loads" or "bodies"'
        remarks.append(f"Nothing loads the linkage, so every force is 0. {mend} to its file.")
    if unbounded := [peak.input for peak in found.peaks.values() if math.isinf(peak.value)]:
        span = clear_range(found.motion._route)
        remarks.append(
            f"Forces are unbounded at input {unbounded[0]:z.6g}, where the pose is singular. "
            "Keep the motion clear of it"
            + (", as the range from {:zg} to {:zg} does.".format(*span) if span else ".")
        )
    else:
        remarks += passing_remarks(found.motion, "forces")
    if any(math.isnan(peak.value) for peak in found.peaks.values()):
        remarks.append(
            "Some forces are undetermined: the linkage has redundant constraints, which share "
            "the load by their stiffness and fit."
            if is_redundant(linkage)
            else "Some forces are undetermined: the ends of a spring meet."
        )
    return remarks


def passing_remarks(motion: Motion, quantities: str) -> list[str]:
    """Warn of a singular pose that chosen rows step over."""
    if (at := passed_change_point(motion._route)) is None:
        return []
    return [
        f"Between the rows, the motion passes a singular pose at input {at:z.6g}. There the "
        f"{quantities} may be unbounded."
    ]


def input_in_words(motion: Motion, value: float) -> str:
    """Write a value of the first input, with its unit."""
    if motion.input_slides:
        return f"{value:z.5g} {motion.linkage.unit or ''}".rstrip()
    return f"{value:z.4g}°"


def _describe_speeds(found: Forces) -> str:
    if found.speeds is None:
        return "Statics: no speed is given, so inertia is left out."
    linear = f" {found.linkage.unit}/s" if found.linkage.unit else " a second"
    speeds = (
        f"{speed:.5g}{linear}" if kind == "force" else f"{speed * 60 / math.tau:.5g} rpm"
        for speed, kind in zip(found.speeds, effort_kinds(found.linkage), strict=True)
    )
    return f"At a steady {' and '.join(speeds)}."


def _advantage(linkage: Linkage, value: float | str) -> str:
    if isinstance(value, str):
        return value
    pushes = linkage.output is None or linkage.slides(linkage.output)
    units = (
        symbol(linkage, "force" if pushes else "moment"),
        symbol(linkage, effort_kinds(linkage)[0]),
    )
    return f"{value:.5g}" + (" {} per {}".format(*units) if units[0] != units[1] else "")
