"""From any equation to the tables of its dome, with no starting values: the critical point, then the curve down."""
