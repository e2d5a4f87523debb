import pytest


@pytest.fixture
def database():
    return "sqlite:///text911.db"
