"""Dimensions for a task: published methods, and a search over the atlas."""
