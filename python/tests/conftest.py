from pathlib import Path

import pytest

import morphcut

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def sample():
    names = ["train.ar", "train.en", "test.ar"]
    return [(ROOT / "src/sample" / name).read_text("utf-8").splitlines() for name in names]


@pytest.fixture(scope="session")
def result(sample, tmp_path_factory):
    out = tmp_path_factory.mktemp("out")
    return morphcut.run(iter(sample[0]), sample[1], lang="ar", reorder=True, out=out)
