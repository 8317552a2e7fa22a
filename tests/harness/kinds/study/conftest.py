import pytest

from ekm.experiments.kinds.study.study import Study


@pytest.fixture
def study(make):
    return lambda records: Study(make.parts(records)[0])
