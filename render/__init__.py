"""Schematics, plots, animations, reports and CAD files."""

from .cad.assembly_views import assembly_drawing
from .cad.collision_picture import collision_drawing
from .cad.parts_folder import save_parts
from .charts.dwell_charts import chart_figure, loci_figure
from .charts.force_charts import plot_forces
from .charts.motion_charts import plot_motion
from .charts.tolerance_charts import plot_tolerance
from .pictures import linkage_svg, save_picture
from .reports.atlas import AtlasSummary, save_atlas
from .reports.design_folder import SavedDesigns, save_designs
from .reports.design_report import Exhibit, save_design_report
from .scene.drawing import Drawing
from .schematic.diagram import schematic
from .schematic.graphs import contracted_graph, link_graph

__all__ = [
    "AtlasSummary",
    "Drawing",
    "Exhibit",
    "SavedDesigns",
    "assembly_drawing",
    "chart_figure",
    "collision_drawing",
    "contracted_graph",
    "link_graph",
    "linkage_svg",
    "loci_figure",
    "plot_forces",
    "plot_motion",
    "plot_tolerance",
    "save_atlas",
    "save_design_report",
    "save_designs",
    "save_parts",
    "save_picture",
    "schematic",
]
