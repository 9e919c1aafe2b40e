import sys
from concurrent.futures import ThreadPoolExecutor

import pytest


@pytest.fixture
def threads():
    """Four threads that take turns often."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(4) as executor:
        yield executor
    sys.setswitchinterval(interval)
