import pytest

from tests.browser import browser  # noqa: F401


@pytest.fixture
def margins_of_pictures():
    """Here they are fitted, as they are for users."""
