import sys

import pytest

from install_support import ROOT, User, run


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="session")
def student(wheel, tmp_path_factory):
    """Someone who has installed the wheel."""
    user = User(tmp_path_factory.mktemp("student"))
    user.install(wheel)
    return user
