"""Positions of four-link mechanisms from their closed forms, without the product's solver."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class FourBar:
    """A four-bar with its crank's pivot at 0. `point` is from the crank pin, along the coupler."""

    pivot: complex = 3.2
    crank: float = 1.0
    coupler: float = 3.0
    rocker: float = 2.5
    point: complex = 1.2 + 0.9j

    def poses(self, inputs, side=1):
        """Return the coupler point, the coupler's angle and the rocker's angle, in degrees."""
        pin = self.crank * np.exp(1j * np.radians(inputs))
        gap = self.pivot - pin
        cosine = (self.coupler**2 + abs(gap) ** 2 - self.rocker**2) / (2 * self.coupler * abs(gap))
        along = gap / abs(gap) * np.exp(1j * side * np.arccos(cosine))
        rocker = np.angle(pin + self.coupler * along - self.pivot)
        return pin + self.point * along, np.degrees(np.angle(along)), np.degrees(np.unwrap(rocker))


def random_crank_rocker(seed):
    random = np.random.default_rng(seed)
    while True:
        frame, coupler, rocker = random.uniform(1.5, 5, 3)
        if 1.2 + 2 * max(frame, coupler, rocker) < frame + coupler + rocker:
            pivot = frame * np.exp(1j * random.uniform(0, 6.28))
            return FourBar(pivot, 1.0, coupler, rocker, complex(*random.uniform(-3, 3, 2)))


def slider_crank_poses(inputs, crank=1.0, rod=3.0, offset=0.4, point=1.2 + 0.9j):
    """Return the rod's point, the rod's angle in degrees, and the slider's x."""
    pin = crank * np.exp(1j * np.radians(inputs))
    along = np.exp(1j * np.arcsin((offset - pin.imag) / rod))
    return pin + point * along, np.degrees(np.angle(along)), (pin + rod * along).real


def pairs(points):
    return np.column_stack([points.real, points.imag])
