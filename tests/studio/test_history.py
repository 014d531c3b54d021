import json
from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st
from project import ROOT

from linkwright.kinematics import load_linkage
from linkwright.studio.edit.document import Document
from linkwright.studio.history import MOST_STEPS, History
from linkwright.studio.task.kept_draft import KeptDraft
from linkwright.studio.task.task_draft import EXAMPLES, TaskDraft, Upload
from linkwright.studio.workspace import SavedWork, Workspace


class Parts(dict):
    """A workspace without a file."""

    def load(self, part):
        return json.loads(self.get(part, "null"))

    def store(self, part, data):
        self[part] = json.dumps(data)


def sample(name):
    return Parts(Workspace(SavedWork(ROOT / "tests/samples" / name, 0))._parts)


@given(st.lists(st.text("ab", max_size=6) | st.booleans(), max_size=30))
def test_a_history_of_patches_acts_like_a_list_of_whole_texts(steps):
    history, texts, now = History(""), [""], 0
    for step in steps:
        if isinstance(step, bool):
            history.step(back=step)
            now = max(now - 1, 0) if step else min(now + 1, len(texts) - 1)
        else:
            history.push(step)
            if step != texts[now]:
                texts, now = [*texts[: now + 1], step], now + 1
        history = History.from_dict(json.loads(json.dumps(history.to_dict())))
        assert list(history.texts()) == texts[now::-1]


def test_a_long_history_stays_small():
    history = History("")
    for step in range(2 * MOST_STEPS):
        history.push(f"{'x' * 1000}{step}{'y' * 1000}")
    assert len(history.past) == MOST_STEPS
    assert len(json.dumps(history.to_dict())) < 30 * MOST_STEPS


def test_a_stored_history_of_version_1_still_opens():
    work = Workspace(SavedWork(ROOT / "tests/samples/studio-edit-1.work", 0))
    history = History.from_dict(work.load("edit"))
    last, first = (Document.from_text(text).draft for text in list(history.texts())[:2])
    assert first.finished() == load_linkage(ROOT / "examples/pump.json")
    assert (last.locks, last.length(("O", "A"))) == ((("A", "O"),), 40)


def test_a_task_comes_back_with_its_file_at_every_step_after_a_reload():
    parts = sample("studio-task-1.work")
    first = KeptDraft(parts).draft
    other = replace(first, upload=Upload("other.csv", "", False, "path"))
    drafts = [first, first.with_text("top", "3"), other, other.with_table(EXAMPLES["path"])]
    for draft in drafts[1:]:
        KeptDraft(parts).push(draft)
    for back, expected in [(True, [*drafts[-2::-1], first]), (False, [*drafts[1:], drafts[-1]])]:
        for draft in expected:
            KeptDraft(parts).step(back=back)
            assert KeptDraft(parts).draft == draft


def test_large_files_do_not_pile_up_and_their_points_outlive_them():
    kept, size = KeptDraft(parts := Parts()), 5_000_000
    for letter in "abc":
        upload = Upload("large.csv", letter * size, False, "path")
        kept.push(TaskDraft(tables={"path": EXAMPLES["path"]}, upload=upload))
    assert sum(map(len, parts.values())) < 1.01 * size
    assert KeptDraft(parts).draft.upload == upload
    kept.step(back=True)
    assert (kept.draft.table, kept.draft.upload) == (EXAMPLES["path"], None)


def test_a_stored_history_of_a_task_still_opens():
    kept = KeptDraft(sample("studio-task-history-1.work"))
    assert kept.draft.table.rows == [[0, 0], [4, 1], [6, 5]]
    kept.step(back=True)
    assert (len(kept.draft.table.rows), kept.draft.upload.name) == (4, "foot.csv")
    assert kept.draft.upload.content == "eCx5LHoKMCwwLDUKNCwxLDYKNiw1LDgKOSwzLDcK"
