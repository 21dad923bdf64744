from .critical import critical_point as critical_point
from .expansion import expansion_limit as expansion_limit
from .solving import state as state
from .states import State as State
