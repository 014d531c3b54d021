"""The draft of the task with its history, as the workspace keeps them."""

import json
import secrets
from dataclasses import replace

from ...common.reading import MEGABYTE
from ..history import History
from ..workspace import Workspace
from .task_draft import TaskDraft

_EARLIER_FILES_LIMIT = 4 * MEGABYTE


class KeptDraft:
    """Each change is a step of the history, and is stored.

    An uploaded file may be large, so a step holds only a key to its content. Files that were
    replaced are kept up to a limit. A step whose file is gone still has its points.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, load = workspace, workspace.load
        self._files: dict[str, str] = load("task_files") or {}
        if (kept := load("task_history")) is not None:
            self.history = History.from_dict(kept)
            self.draft = self._from_text(self.history.text)
        else:
            # Work without a history has the draft alone, in these two parts.
            self.draft = TaskDraft.from_data(load("task") or {}, load("task_upload"))
            self.history = History(self._to_text(self.draft))

    def push(self, draft: TaskDraft) -> None:
        """Take a step."""
        self.draft = draft
        self.history.push(self._to_text(draft))
        self._workspace.store("task_history", self.history.to_dict())

    def step(self, *, back: bool) -> None:
        """Undo or redo, if there is anything to."""
        if self.history.step(back=back):
            self.draft = self._from_text(self.history.text)
            self._workspace.store("task_history", self.history.to_dict())

    def _to_text(self, draft: TaskDraft) -> str:
        upload = draft.upload and replace(draft.upload, content=self._key(draft.upload.content))
        return json.dumps([draft.to_data(), upload and vars(upload)])

    def _from_text(self, text: str) -> TaskDraft:
        data, upload = json.loads(text)
        content = upload and self._files.get(upload["content"])
        return TaskDraft.from_data(data, None if content is None else upload | {"content": content})

    def _key(self, content: str) -> str:
        """Return the key of a file. A new one is stored, and the oldest make room."""
        files = self._files
        if key := next((key for key, kept in files.items() if kept == content), None):
            return key
        while sum(map(len, files.values())) > _EARLIER_FILES_LIMIT:
            del files[next(iter(files))]
        files[key := secrets.token_hex(8)] = content
        self._workspace.store("task_files", files)
        return key
