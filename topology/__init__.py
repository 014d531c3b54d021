"""Chains and mechanisms: what is joined to what, without dimensions."""

from .chain import Chain
from .errors import InputError, NoSolutionError

__all__ = ["Chain", "InputError", "NoSolutionError"]
