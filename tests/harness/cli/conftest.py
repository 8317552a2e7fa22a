from types import SimpleNamespace

import pytest

from ekm.experiments.cli.main import main


@pytest.fixture
def isolated(tmp_path, monkeypatch):
    """An empty folder and cache."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EKM_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("EKM_DATA_DIR", raising=False)


@pytest.fixture
def cli(isolated, capsys):
    def cli(*words):
        code = main([str(word) for word in words])
        return SimpleNamespace(code=code, **capsys.readouterr()._asdict())

    return cli
