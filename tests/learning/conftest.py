import pytest

import fujisaki_plugin as fp
from tests.cli.conftest import fujisaki, table  # noqa: F401
from tests.learning.made_up import write_corpora


@pytest.fixture(scope="session")
def corpora(tmp_path_factory):
    root = tmp_path_factory.mktemp("corpora")
    write_corpora(root)
    return root


def saved(model, path):
    model.save(path)
    return path


@pytest.fixture(scope="session")
def predictor(corpora):
    return saved(fp.train_predictor(corpora / "calm"), corpora / "predictor.json")


@pytest.fixture(scope="session")
def style(corpora):
    return saved(fp.train_adapter(corpora / "calm", corpora / "lively"), corpora / "style.json")


@pytest.fixture(scope="session")
def focuser(corpora):
    model = fp.train_adapter(corpora / "focus", corpora / "focus", pairs=corpora / "pairs.tsv")
    return saved(model, corpora / "focus.json")
