import pytest
from hypothesis import settings
from scipy import stats

import wfrlib

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(params=["in-house", "outsourced"])
def model(request):
    return request.param


@pytest.fixture
def baseline():
    return wfrlib.Warehouse(2, 7, stats.uniform(0, 10))
