"""`help` is enough to use a function, and its examples run."""

import doctest
import inspect
import re
import shutil
from dataclasses import fields
from typing import Any

import numpy as np
import pytest

import fujisaki_plugin as fp
from fujisaki_plugin.api import keywords
from fujisaki_plugin.api.models import TrainedAdapter, TrainedPredictor
from fujisaki_plugin.corpus.options import InputOptions
from fujisaki_plugin.extraction.options import FitOptions, PitchOptions
from fujisaki_plugin.formats.labels import LabelOptions

METHODS = [TrainedPredictor.predict, TrainedAdapter.adapt, TrainedAdapter.convert]
FUNCTIONS = [getattr(fp, name) for name in fp.__all__ if name.islower()] + METHODS
DATA = [fp.AccentCommand, fp.Commands, fp.Fit, fp.PhraseCommand, fp.Track]


def names_of(*groups):
    return {each.name for group in groups for each in fields(group)}


@pytest.fixture(scope="module")
def furnished(demo, shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    shutil.copytree(demo, folder / "demo")
    for path in shared.glob("corpora/en_arctic/*/arctic_a000[1-6].*"):
        (folder / "corpus" / path.parent.name).mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, folder / "corpus" / path.parent.name / path.name)
    bdl, slt = folder / "corpus/bdl", folder / "corpus/slt"
    fp.train_predictor(slt, learner="cart").save(folder / "predictor.json")
    fp.train_adapter(bdl, slt, labels=False).save(folder / "adapter.json")
    return folder


@pytest.mark.parametrize("public", FUNCTIONS + DATA, ids=lambda public: public.__name__)
def test_the_examples_run(public, furnished, monkeypatch):
    monkeypatch.chdir(furnished)
    monkeypatch.setenv("MPLBACKEND", "agg")
    example = doctest.DocTestParser().get_doctest(
        public.__doc__, {"fp": fp, "np": np}, public.__name__, None, None
    )
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried > 0 == failed


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_every_parameter_is_typed_and_explained(function):
    text = inspect.getdoc(function)
    explained = text.partition("Parameters\n---")[2].partition("\nReturns\n---")
    assert explained[2]
    for name, parameter in inspect.signature(function).parameters.items():
        if name != "self":
            assert parameter.annotation not in (parameter.empty, "Any", Any)
            assert name == "options" or re.search(rf"(?m)^(\w+, )*{name}\b", explained[0])


def test_every_option_has_a_type_and_stands_in_the_help_of_extract():
    everyday = {"language", "pitch_floor", "pitch_ceiling", "base_hz", "detail"}
    options = names_of(PitchOptions, FitOptions, LabelOptions)
    assert keywords.ExtractKeywords.__optional_keys__ == options - everyday
    searching = names_of(InputOptions) - {"labels"}
    assert keywords.CorpusKeywords.__optional_keys__ == (options - everyday) | searching
    assert everyday <= set(inspect.signature(fp.extract).parameters)
    assert options <= set(re.findall(r"\w+", fp.extract.__doc__))
