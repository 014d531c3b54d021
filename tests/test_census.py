"""The published tables of chains of 20 and 22 links. Counting a row takes the product too long."""

import csv
from itertools import combinations, combinations_with_replacement, product

import pytest
from project import ROOT

from linkwright.enumerate import link_assortments


def read_census(links):
    with (ROOT / "docs" / f"census-{links}-links.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return {tuple(map(int, row[:-1])): int(row[-1]) for row in rows}


CENSUS = {loops: read_census(2 * loops + 2) for loops in (9, 10)}
SMALL_ROWS = [row for table in CENSUS.values() for row in table.items() if sum(row[0][1:]) <= 3]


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


@pytest.mark.parametrize("loops", CENSUS)
def test_a_table_has_every_assortment_and_adds_up_to_the_stated_total(loops):
    table = CENSUS[loops]
    assert list(table) == sorted(link_assortments(1, loops, joint_set=(0,) * (loops - 1)))
    assert f"**{sum(table.values()):,}**" in (ROOT / "docs" / "census.md").read_text("utf-8")


@pytest.mark.parametrize(("assortment", "chains"), SMALL_ROWS, ids=str)
def test_a_small_row_equals_a_count_by_brute_force(assortment, chains):
    assert slow_count(assortment) == chains
