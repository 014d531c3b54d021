"""Drawings of linkages to scale: one scene, and a writer of it for each format."""
