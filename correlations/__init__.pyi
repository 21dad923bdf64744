from binodal.correlations.correlation import Correlation as Correlation
from binodal.correlations.correlation import correlation as correlation
from binodal.correlations.correlation import list_correlations as list_correlations
from binodal.correlations.correlation import triple_point_coordinates as triple_point_coordinates
from binodal.correlations.fit import Fit as Fit
from binodal.correlations.fit import fit as fit
from binodal.correlations.fit import load_fit as load_fit
