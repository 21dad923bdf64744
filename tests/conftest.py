import pytest
from hypothesis import HealthCheck, settings

import binodal as bn

settings.register_profile(
    "quick", derandomize=True, max_examples=60, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def reference_fluids():
    return [bn.fluid(name) for name in bn.list_fluids().dropna(subset="reference").name]
