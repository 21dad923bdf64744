from .correlation import Correlation as Correlation
from .correlation import correlation as correlation
from .correlation import list_correlations as list_correlations
from .correlation import triple_point_coordinates as triple_point_coordinates
from .fit import Fit as Fit
from .fit import fit as fit
from .fit import load_fit as load_fit
