import re
import shlex
from types import SimpleNamespace

import pytest

from ekm.experiments.cli.data_flags import reading_from
from ekm.experiments.cli.main import build_parser, main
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


@pytest.fixture(scope="session")
def follow():
    """Reads a file with some flags. If that is refused, it adds those that the message gives for one answer."""
    parser = build_parser()

    def attempt(content, flags):
        reading = reading_from(parser.parse_args(["solve", "t", *shlex.split(flags)]))
        return read(content.encode() if isinstance(content, str) else content, "t", reading)

    def follow(content, flags="", answer="so"):
        try:
            return attempt(content, flags)
        except ValueError as error:
            if answer is None or not (advice := re.search(f"(?m)^If {answer}, add: (.*)", str(error))):
                raise
        return attempt(content, f"{flags} {advice[1]}")

    return follow
