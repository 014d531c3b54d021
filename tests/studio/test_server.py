import subprocess
import sys

from project import ROOT, source_files

MODULES_AT_THE_START = """
import sys
from linkwright.studio.server import serve
serve(None, 0, lambda _: sys.exit(print(*sys.modules)))
"""


def test_no_package_of_the_library_is_left_for_two_threads_to_import_at_once():
    loaded = subprocess.check_output([sys.executable, "-P", "-c", MODULES_AT_THE_START], text=True)
    folders = {
        ".".join(path.parent.relative_to(ROOT).parts)
        for path in source_files()
        if path.name == "__init__.py" and "\nfrom ." in path.read_text("utf-8")
    }
    shared = {name for name in folders if not name.startswith(("studio", "cli", "package"))}
    assert "dimensional" in shared
    assert {"numba", *(f"linkwright.{name}" for name in shared)} <= set(loaded.split())
