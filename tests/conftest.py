from pathlib import Path

import pytest

STUDIES = Path(__file__).resolve().parents[2] / "shared" / "studies"


@pytest.fixture(scope="session")
def studies():
    """The folder of World Bank studies, which lies beside the checkout and is not part of it."""
    if not STUDIES.is_dir():
        pytest.skip("the World Bank studies are not at ../shared/studies")
    return STUDIES
