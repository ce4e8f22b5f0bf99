import numba
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture
def plain_python(monkeypatch):
    """Kernels are not compiled, so they see what `monkeypatch` does to their modules."""
    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test touches the drafts of whoever runs it."""
    monkeypatch.setenv("STRSP2_DATA_DIR", str(tmp_path / "data"))
    return tmp_path / "data"
