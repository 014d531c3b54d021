"""Dimensions for a task: published methods, and a search over the atlas."""

from ..common.progress import Progress
from ..kinematics.gait import Gait, measure_gait
from .design import Design, Rejection, Shortlist, Target, load_design
from .evaluation import evaluate
from .first_dimensions import starting_linkage
from .limits import Limits
from .made_designs import AsMade, as_made
from .methods.clamp import design_clamp
from .methods.dwell.base_four_bar import BaseFourBar
from .methods.dwell.chebyshev import chebyshev_dwell
from .methods.dwell.database import DatabaseSize, build_database, four_bar_grid, query_database
from .methods.dwell.design_chart import ChartPoint, DesignChart, design_chart
from .methods.dwell.loci import Crossing, crossings
from .methods.dwell.published_double import Weights, published_double_dwell
from .methods.dwell.published_single import published_dwell
from .methods.dwell.refinement import design_double_dwell, design_dwell
from .methods.dwell.special_points import special_point
from .methods.dwell.survey import DoubleDwellRecord
from .methods.least_squares.link_types import PPLink, RRLink, SliderLink
from .methods.least_squares.links import pp_link, pr_link, rp_link, rr_links
from .methods.least_squares.planes import Plane
from .methods.least_squares.synthesis import design_by_least_squares
from .methods.leg.six_link import design_six_link_leg
from .methods.lifter import design_lifter
from .metrics.machines import measure_leg
from .metrics.values import Metrics
from .readers.any_task import read_task
from .readers.drawing import read_svg_path
from .readers.reading_record import Column, Reading
from .readers.task_table import TableOptions, read_function, read_motion, read_path
from .search.atlas import search_atlas
from .synthesis import synthesize
from .tasks import ClampTask, DwellRequest, LegTask, LifterTask
from .tasks.points import FunctionTask, MotionTask, PathTask, Source

__all__ = [
    "AsMade",
    "BaseFourBar",
    "ChartPoint",
    "ClampTask",
    "Column",
    "Crossing",
    "DatabaseSize",
    "Design",
    "DesignChart",
    "DoubleDwellRecord",
    "DwellRequest",
    "FunctionTask",
    "Gait",
    "LegTask",
    "LifterTask",
    "Limits",
    "Metrics",
    "MotionTask",
    "PPLink",
    "PathTask",
    "Plane",
    "Progress",
    "RRLink",
    "Reading",
    "Rejection",
    "Shortlist",
    "SliderLink",
    "Source",
    "TableOptions",
    "Target",
    "Weights",
    "as_made",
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
    "evaluate",
    "four_bar_grid",
    "load_design",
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
    "read_task",
    "rp_link",
    "rr_links",
    "search_atlas",
    "special_point",
    "starting_linkage",
    "synthesize",
]
