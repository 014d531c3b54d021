"""Write packed chains as lines of text."""

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Integers
from ...common.bits import lowest_bit, signed
from ...common.jit import helper, inlined, lean_kernel
from ...topology.chain_id import DIGITS
from .packed import canonical_rows

Bytes = NDArray[np.uint8]

_DIGITS = np.frombuffer(DIGITS.encode(), np.uint8)
_ZERO, _COMMA, _OPEN, _CLOSE, _BRACE, _NEWLINE = b"0,[]}\n"
_GRAPH6_OFFSET = 63


def jsonl_lines(chains: Integers, links: int) -> bytes:
    """Write a line of JSON for each chain. The chains are renumbered in place."""
    head = np.frombuffer(f'{{"id":"L{links}-'.encode(), np.uint8)
    middle = np.frombuffer(f'","links":{links},"joints":['.encode(), np.uint8)
    pairs = chains.shape[1]
    # The id has a bit for each two links and a row of them for each joint, five bits a digit.
    longest = len(head) + len(middle) + links * (links + 2 * pairs) // 10 + 8 * pairs + 4
    text = np.zeros(len(chains) * longest, np.uint8)
    return text[: _write_jsonl(canonical_rows(chains, links), links, head, middle, text)].tobytes()


def graph6_lines(chains: Integers, links: int) -> bytes:
    """Write a line of graph6 for each simple-jointed chain."""
    lines = np.tile(np.frombuffer(blank_graph6(links), np.uint8), (len(chains), 1))
    _write_graph6(chains, lines)
    return lines.tobytes()


def blank_graph6(links: int) -> bytes:
    """Return the line of graph6 for links without any joint."""
    codes = [links, *[0] * ((links * (links - 1) // 2 + 5) // 6)]
    return bytes(code + _GRAPH6_OFFSET for code in codes) + b"\n"


@helper
def _triangle_index(low: int, high: int) -> int:
    """Return the index of two links in the upper triangle, read column by column."""
    return (high * (high - 1) >> 1) + low


@inlined
def graph6_bit(low: int, high: int) -> tuple[int, int]:
    """Return the byte of a line of graph6 for a joint of two links, and what it adds there."""
    at = np.uint32(_triangle_index(low, high))
    return 1 + signed(at // np.uint32(6)), 32 >> signed(at % np.uint32(6))


@lean_kernel
def _write_graph6(chains: Integers, lines: Bytes) -> None:
    """Add the joints of each simple-jointed chain to its blank line."""
    for index in range(len(chains)):
        for joint in chains[index]:
            byte, bit = graph6_bit(lowest_bit(joint), lowest_bit(joint & (joint - 1)))
            lines[index, byte] += bit


@helper
def _put(piece: Bytes, text: Bytes, end: int) -> int:
    for byte in range(len(piece)):
        text[end + byte] = piece[byte]
    return end + len(piece)


@helper
def _put_code(chain: Integers, links: int, text: Bytes, end: int) -> int:
    """Write the code of an id into zeroed text. No two simple joints may join the same links."""
    bits = links * (links - 1) >> 1
    for joint in chain:
        others = joint & (joint - 1)
        if others & (others - 1):
            for link in range(links):
                text[end + (bits + link) // 5] |= (joint >> link & 1) * 16 >> (bits + link) % 5
            bits += links
        elif joint:
            at = _triangle_index(lowest_bit(joint), lowest_bit(others))
            text[end + at // 5] |= 16 >> at % 5
    for at in range(end, end + (bits + 4) // 5):
        text[at] = _DIGITS[text[at]]
    return end + (bits + 4) // 5


@helper
def _put_joints(chain: Integers, text: Bytes, end: int) -> int:
    for joint in chain:
        if joint:
            text[end] = _OPEN
            end += 1
            while joint:
                link, joint = lowest_bit(joint), joint & (joint - 1)
                text[end] = _ZERO + link // 10
                end += link >= 10  # A leading zero is overwritten, which spares a branch.
                text[end], text[end + 1] = _ZERO + link % 10, _COMMA
                end += 2
            text[end - 1], text[end] = _CLOSE, _COMMA
            end += 1
    text[end - 1], text[end], text[end + 1] = _CLOSE, _BRACE, _NEWLINE
    return end + 2


@lean_kernel
def _write_jsonl(chains: Integers, links: int, head: Bytes, middle: Bytes, text: Bytes) -> int:
    """Write `head`, the id's code, `middle` and the joints of each canonical chain.

    `text` must be zero. Return how much of it was used.
    """
    end = signed(0)
    for index in range(len(chains)):
        end = _put_code(chains[index], links, text, _put(head, text, end))
        end = _put_joints(chains[index], text, _put(middle, text, end))
    return end
