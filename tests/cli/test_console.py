from linkwright.cli import console


def test_the_time_left_leaves_out_a_slow_start_and_restored_work(monkeypatch, capsys):
    clock = iter([0, 40, 70, 90, 170])
    monkeypatch.setattr(console.time, "monotonic", lambda: next(clock))
    with console.progress_line("Counting") as progress:
        for done in (500, 501, 521, 601):
            progress(done, 1000, "well")
    monkeypatch.undo()
    assert capsys.readouterr().err.splitlines() == [
        "Counting: 50%, well",
        "Counting: 52%, about 8 min left, well",
        "Counting: 60%, about 7 min left, well",
    ]
