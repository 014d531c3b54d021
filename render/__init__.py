"""Schematics, plots, animations, reports and CAD files."""

from .atlas import save_atlas
from .design_report import save_design_report
from .drawing import Drawing
from .dwell_plots import chart_figure, loci_figure
from .graphs import contracted_graph, link_graph
from .pictures import linkage_svg, save_picture
from .plots import plot_motion
from .schematic import schematic

__all__ = [
    "Drawing",
    "chart_figure",
    "contracted_graph",
    "link_graph",
    "linkage_svg",
    "loci_figure",
    "plot_motion",
    "save_atlas",
    "save_design_report",
    "save_picture",
    "schematic",
]
