"""Search every mechanism of the atlas for the best linkage for a task."""
