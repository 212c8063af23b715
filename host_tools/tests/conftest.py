import pytest

from jetstick.errors import TargetError
from jetstick.targets.desktop import interpreter


@pytest.fixture(scope="session")
def micropython():
    """The command that starts desktop MicroPython."""
    try:
        return interpreter()
    except TargetError as error:
        pytest.skip(str(error))
