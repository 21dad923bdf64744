from .critical import critical_point as critical_point
from .expansion import expansion_limit as expansion_limit
from .states import State as State
from .states import state as state
