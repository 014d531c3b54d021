"""A slow, plain simulation of a saved dwell linkage that shares no code with the product."""

from types import SimpleNamespace

import numpy as np

STEPS = 7200


def replay(document):
    """Turn the input of a linkage file once, by intersecting circles."""
    at = {name: complex(*joint["at"]) for name, joint in document["joints"].items()}
    turn = np.exp(2j * np.pi * np.arange(STEPS) / STEPS)
    angles = []
    if "F" in at:
        driver = at["F"] + (at["G"] - at["F"]) * turn
        pin = _dyad(driver, at["O"], at["G"], at["H"], angles)
        turn = (pin - at["O"]) / (at["H"] - at["O"])
    crank = at["O"] + (at["A"] - at["O"]) * turn
    rocker = _dyad(crank, at["C"], at["A"], at["B"], angles)
    curve = crank + (rocker - crank) * (at["D"] - at["A"]) / (at["B"] - at["A"])
    if "E" in at:
        output = np.degrees(np.unwrap(np.angle(curve - at["E"])))
        clearance = abs(curve - at["E"]).min()
    else:
        slot, guide = (np.radians(document["joints"][name]["angle"]) for name in "ST")
        output = ((curve - at["D"]) * np.exp(-1j * slot)).imag / np.sin(guide - slot)
        clearance = None
    return SimpleNamespace(
        output=output,
        stroke=np.ptp(output),
        clearance=clearance,
        transmission=(np.min(angles), np.max(angles)),
        frame=abs(at["C"] - at["O"]),
    )


def _dyad(moving, pivot, start, joint, angles):
    first, second, span = abs(joint - start), abs(joint - pivot), abs(pivot - moving)
    side = np.sign(((joint - start) / (pivot - start)).imag)
    angles.append(np.degrees(np.arccos((first**2 + second**2 - span**2) / (2 * first * second))))
    corner = np.arccos((first**2 + span**2 - second**2) / (2 * first * span))
    return moving + (pivot - moving) / span * first * np.exp(1j * side * corner)


def band_over(output, start, length):
    """Return the output's motion over an interval of the input, in percent of the stroke."""
    inputs = np.linspace(start, start + length, 2001)
    values = np.interp(inputs, np.arange(len(output)) * 360 / len(output), output, period=360)
    return 100 * np.ptp(values) / np.ptp(output)


def longest_run(output, width):
    """Return the degrees spanned by the longest run of samples around the first within a width."""
    steps, best = len(output), 0
    twice = np.concatenate([output, output])
    for first in range(steps, 0, -1):
        last = steps
        if np.ptp(twice[first : last + 1]) > width:
            break
        while last + 1 < first + steps and np.ptp(twice[first : last + 2]) <= width:
            last += 1
        best = max(best, last - first)
    return best * 360 / steps
