from types import SimpleNamespace

import pytest

from ekm.experiments.cli.main import main
from ekm.experiments.tables.reader import read
from ekm.experiments.tables.reading import Reading


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """An empty folder and cache."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EKM_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("EKM_DATA_DIR", raising=False)


@pytest.fixture
def load():
    def load(content, name="t.csv", **options):
        return read(content.encode() if isinstance(content, str) else content, name, Reading(**options)).dataset

    return load


@pytest.fixture
def cli(capsys):
    def cli(*words):
        code = main([str(word) for word in words])
        return SimpleNamespace(code=code, **capsys.readouterr()._asdict())

    return cli
