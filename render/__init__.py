"""Schematics, plots, animations, reports and CAD files."""
