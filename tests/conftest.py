import os
import shutil
from pathlib import Path

import pytest

import gridwright as gw

# Starting PostgreSQL forks this process, which gRPC's own fork handlers do not survive while streams are open.
os.environ["GRPC_ENABLE_FORK_SUPPORT"] = "0"

ROOT = Path(__file__).resolve().parents[1]
STUDIES = ROOT.parent / "shared" / "studies"


@pytest.fixture(scope="session")
def studies():
    """The folder of World Bank studies, which lies beside the checkout and is not part of it."""
    if not STUDIES.is_dir():
        pytest.skip("the World Bank studies are not at ../shared/studies")
    return STUDIES


@pytest.fixture
def example(tmp_path):
    """A copy of the example study, to change at will."""
    return Path(shutil.copytree(ROOT / "sdk/gridwright/_example", tmp_path / "study"))


@pytest.fixture(scope="session")
def client():
    with gw.Client.local() as client:
        yield client
