"""Dimensions for a task: published methods, and a search over the atlas."""

from .clamp import design_clamp
from .design import Design, Target
from .dwell.charts import design_chart
from .dwell.coupler import BaseFourBar
from .dwell.database import build_database, four_bar_grid, query_database
from .dwell.double import Weights, published_double_dwell
from .dwell.loci import crossings
from .dwell.refinement import design_double_dwell, design_dwell
from .dwell.single import chebyshev_dwell, published_dwell
from .dwell.special import special_point
from .least_squares.links import pp_link, pr_link, rp_link, rr_links
from .least_squares.planes import Plane
from .least_squares.synthesis import design_by_least_squares
from .leg.gait import measure_gait
from .leg.six_link import design_six_link_leg
from .lifter import design_lifter
from .search.atlas import search_atlas
from .search.leg_goal import LegTask, measure_leg
from .search.limits import Limits
from .svg_path import read_svg_path
from .tables.task import read_function, read_motion, read_path
from .tasks import FunctionTask, MotionTask, PathTask

__all__ = [
    "BaseFourBar",
    "Design",
    "FunctionTask",
    "LegTask",
    "Limits",
    "MotionTask",
    "PathTask",
    "Plane",
    "Target",
    "Weights",
    "build_database",
    "chebyshev_dwell",
    "crossings",
    "design_by_least_squares",
    "design_chart",
    "design_clamp",
    "design_double_dwell",
    "design_dwell",
    "design_lifter",
    "design_six_link_leg",
    "four_bar_grid",
    "measure_gait",
    "measure_leg",
    "pp_link",
    "pr_link",
    "published_double_dwell",
    "published_dwell",
    "query_database",
    "read_function",
    "read_motion",
    "read_path",
    "read_svg_path",
    "rp_link",
    "rr_links",
    "search_atlas",
    "special_point",
]
