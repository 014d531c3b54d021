"""The published table of 20-link chains. Counting even one row takes the product too long."""

import csv
from itertools import combinations, combinations_with_replacement, product

import pytest
from project import ROOT

from linkwright.enumerate import link_assortments

with (ROOT / "docs" / "census-20-links.csv").open(encoding="utf-8", newline="") as file:
    _, *ROWS = csv.reader(file)
CENSUS = {tuple(map(int, row[:-1])): int(row[-1]) for row in ROWS}


def lost_freedoms(strings):
    """A string of fewer than two binary links constrains the two links that it connects."""
    return sum(max(2 - binary, 0) for binary in strings)


def bundles(strings, binary):
    """List the ways to put binary links on parallel strings that leave their ends a freedom."""
    ways = combinations_with_replacement(range(binary - max(2 * strings - 4, 0) + 1), strings)
    return [way for way in ways if sum(way) <= binary and lost_freedoms(way) <= 2]


def slow_count(assortment):
    """Count the chains with W = 1 that have two or three links of more than two joints."""
    binary, *others = assortment
    joints = [size for size, count in enumerate(others, 3) for _ in range(count)]
    assert len(joints) in (2, 3)
    # The joints of the links fix how many strings lie between each two of them.
    strings = [a + b - sum(joints) // 2 for a, b in combinations(joints, 2)]
    spare = binary - sum(max(2 * count - 2, 0) for count in strings)
    choices = [bundles(count, max(2 * count - 2, 0) + spare) for count in strings]
    return len(
        {
            tuple(sorted(chain))
            for chain in product(*choices)
            if sum(map(sum, chain)) == binary
            and 3 * (len(joints) - 1) - sum(map(lost_freedoms, chain)) >= 1
        }
    )


def test_the_table_has_every_assortment_and_adds_up_to_the_stated_total():
    assert list(CENSUS) == sorted(link_assortments(1, 9, joint_set=(0,) * 8))
    assert f"**{sum(CENSUS.values()):,}**" in (ROOT / "docs" / "census.md").read_text("utf-8")


@pytest.mark.parametrize("assortment", [each for each in CENSUS if each[0] >= 17], ids=str)
def test_a_small_row_equals_a_count_by_brute_force(assortment):
    assert slow_count(assortment) == CENSUS[assortment]
