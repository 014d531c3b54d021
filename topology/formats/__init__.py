"""Read a chain from the forms in which users hold one."""
