"""Run the command as `python -m linkwright.cli`."""

from .app import main

main()
