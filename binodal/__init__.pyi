from binodal import jit as jit
from binodal.checking.check import TableCheck as TableCheck
from binodal.checking.check import check as check
from binodal.comparison.compare import compare as compare
from binodal.comparison.cross_check import cross_check as cross_check
from binodal.comparison.result import Comparison as Comparison
from binodal.comparison.survey import Survey as Survey
from binodal.comparison.survey import compare_all as compare_all
from binodal.core import *
from binodal.correlations import *
from binodal.eos import *
from binodal.pickles import read_pickle as read_pickle
from binodal.plots.caloric import plot_ph as plot_ph
from binodal.plots.caloric import plot_Ts as plot_Ts
from binodal.plots.deviations import plot_check as plot_check
from binodal.plots.deviations import plot_deviations as plot_deviations
from binodal.plots.limits import plot_pT as plot_pT
from binodal.plots.pv import plot_pv as plot_pv
from binodal.plots.zchart import plot_zchart as plot_zchart
from binodal.precompiling import precompile as precompile
from binodal.reporting.report import report as report
from binodal.saturation import *
from binodal.tables.read import read_table as read_table
from binodal.tuning import CubicFit as CubicFit
from binodal.tuning import fit_cubic as fit_cubic
from binodal.version import __version__ as __version__
