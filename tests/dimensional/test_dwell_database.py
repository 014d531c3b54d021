import shutil
import sqlite3
from contextlib import closing
from dataclasses import astuple
from pathlib import Path

import pytest

from linkwright.common.errors import InputError
from linkwright.dimensional.methods.dwell.database import (
    build_database,
    four_bar_grid,
    query_database,
)
from linkwright.dimensional.methods.dwell.layouts import Slotted
from linkwright.dimensional.pivots_and_lengths import length_range

SAMPLE = Path(__file__).parents[1] / "samples" / "double-dwell-1.sqlite"
GRID = four_bar_grid([0.5], [0.9], [0.7, 0.9])


@pytest.fixture
def file(tmp_path):
    return Path(shutil.copy(SAMPLE, tmp_path / "дані #1%.db"))


def change(file, statement):
    with closing(sqlite3.connect(file)) as database, database:
        database.execute(statement)


def test_an_interrupted_build_resumes_to_what_a_parallel_build_gives(tmp_path):
    def interrupt(done, total, note=""):
        raise KeyboardInterrupt

    resumed, whole, reports = tmp_path / "resumed.db", tmp_path / "whole.db", []
    with pytest.raises(KeyboardInterrupt):
        build_database(resumed, GRID, progress=interrupt)
    size = build_database(resumed, GRID, progress=lambda *report: reports.append(report))
    assert (size.four_bars, size.added, reports) == (2, 1, [(2, 2)])
    assert build_database(whole, GRID, jobs=2).added == 2
    assert query_database(resumed, impractical=True) == query_database(whole, impractical=True)


def test_a_version_1_file_is_read_and_extended(file, tmp_path):
    build_database(tmp_path / "new.db", GRID[:1])
    old, new = query_database(file), query_database(tmp_path / "new.db")
    assert old
    for stored, computed in zip(old, new, strict=True):
        assert astuple(stored) == pytest.approx(astuple(computed), rel=1e-3, abs=1e-6)
    assert build_database(file, GRID).added == 1


def test_a_query_filters_orders_and_hides_the_impractical(file):
    everything = query_database(file, impractical=True)
    expected = sorted((r.swing for r in everything if r.practical and r.swing > 20), reverse=True)
    found = query_database(file, "swing > 20 -- wide", order_by="swing DESC", limit=5)
    assert [record.swing for record in found] == expected[:5]
    assert len(query_database(file, "1 OR 1")) < len(everything)


@pytest.mark.parametrize("where", ["swng > 1", "swing >", "1); DELETE FROM designs; --"])
def test_a_bad_query_lists_the_columns_and_changes_nothing(file, where):
    with pytest.raises(InputError, match="crank, coupler"):
        query_database(file, where)
    assert file.read_bytes() == SAMPLE.read_bytes()


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("PRAGMA user_version = 2", "version 2"),
        ("PRAGMA application_id = 0", "not a database of double-dwell"),
        ("UPDATE designs SET crank = 'x'", "crank is 'x'"),
    ],
)
def test_a_foreign_newer_or_damaged_file_is_explained(file, statement, cause):
    change(file, statement)
    with pytest.raises(InputError, match=cause):
        query_database(file)


def test_a_build_leaves_other_files_alone(tmp_path):
    text, other = tmp_path / "notes.txt", tmp_path / "other.db"
    text.write_text("my notes\n" * 50, encoding="utf-8")
    change(other, "CREATE TABLE mine (x)")
    for path in (text, other):
        before = path.read_bytes()
        with pytest.raises(InputError, match="database"):
            build_database(path, GRID)
        assert path.read_bytes() == before


def test_a_query_does_not_create_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="no database"):
        query_database(tmp_path / "missing.db")
    assert not list(tmp_path.iterdir())


def test_a_stored_length_that_includes_the_slot_is_kept_apart_from_the_longest_link(tmp_path):
    path = shutil.copy(SAMPLE, tmp_path / "d.db")
    with closing(sqlite3.connect(path)) as database:
        stored = sorted(length for (length,) in database.execute("SELECT max_length FROM designs"))
    records = query_database(path, impractical=True)
    assert sorted(record.max_length_with_slot for record in records) == stored
    shorter = query_database(path, "max_length < max_length_with_slot - 0.01")
    assert shorter
    for record in shorter:
        linkage = Slotted.on(record.crossing).linkage()
        assert record.max_length == pytest.approx(length_range(linkage)[1])


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"where": '"swng" > 40'}, "no such column: swng"),
        ({"where": '/* it\'s */ "a]b" > 40'}, "no such column"),
        ({"order_by": '"swng" DESC'}, "no such column: swng"),
        ({"where": "'swing' > 40"}, "Write swing without quotes"),
        ({"where": "40 < abs(swing) <= 60"}, "Join them with AND"),
    ],
)
def test_a_slip_that_sqlite_would_accept_is_refused(file, query, message):
    with pytest.raises(InputError, match=message):
        query_database(file, **query)


def test_a_quoted_column_is_that_column(file):
    every = query_database(file)
    least = min(record.swing for record in every)
    where = f"\"swing\" > {least + 1e-9} and (1 < 2) > 0 AND typeof(swing) = 'real'"
    assert query_database(file, where) == [each for each in every if each.swing > least + 1e-9]
