import pytest

from pyactuar.io import read_losses


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file, and read it."""

    def save_and_read(content, *columns, **options):
        path = tmp_path / "claims.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_losses(path, *columns, **options)

    return save_and_read
