"""Which databases and providers a test is run on."""

import pytest

# For the tests in which the database is not the point.
on_sqlite = pytest.mark.parametrize("database", ["sqlite"], indirect=True)
on_postgresql = pytest.mark.parametrize("database", ["postgresql"], indirect=True)


def through(*providers):
    return pytest.mark.parametrize("via", providers, ids=lambda provider: provider.name)
