"""Errors and warnings carry their kind, key and suggested value."""

import pickle
from pathlib import Path

import pytest

import vlaskew


def raised_by(function, *arguments, **options):
    with pytest.raises(vlaskew.Error) as caught:
        function(*arguments, **options)
    return caught.value


def test_an_error_has_its_kind_key_and_suggestion_and_keeps_them_in_a_pickle(case):
    error = raised_by(vlaskew.run, case, {"time.stepp": 1})
    for copy in (error, pickle.loads(pickle.dumps(error))):
        assert type(copy) is vlaskew.InputError
        assert (copy.kind, copy.key, str(copy)) == ("unknown_key", "time.stepp", str(error))
        assert copy.suggested.endswith("step")


def test_a_scan_raises_the_error_of_its_members(case):
    error = raised_by(vlaskew.scan, case, {"time.stepp": [1, 2]})
    assert (error.kind, error.key) == ("unknown_key", "time.stepp")


def test_the_suggested_step_is_stable(case):
    overrides = {"time.integrator": "rk4", "time.step": 1}
    error = raised_by(vlaskew.run, case, overrides)
    assert (error.kind, error.key) == ("unstable_step", "time.step")
    assert vlaskew.run(case, overrides | {error.key: error.suggested}).attrs["status"] == "complete"


def test_errors_about_files_and_arguments(case):
    vlaskew.run(case, output="run.h5")
    error = raised_by(vlaskew.run, case, output="run.h5")
    assert (error.kind, error.key, error.suggested) == ("file_exists", None, None)
    Path("cut.h5").write_bytes(Path("run.h5").read_bytes()[:5000])
    assert raised_by(vlaskew.open, "cut.h5").kind == "file_damaged"
    assert raised_by(vlaskew.scan, case, {"time.end": [1]}, jobs=0).key == "jobs"


@pytest.mark.parametrize("stepping", [vlaskew.run, lambda *given: vlaskew.Simulation(*given).finish()])
def test_a_warning_has_its_kind_and_key(case, stepping):
    with pytest.warns(vlaskew.RunWarning) as caught:
        stepping(case, {"time.end": 10})
    assert "too_few_modes" in [warning.message.kind for warning in caught]
    assert all(warning.message.key.startswith("species.electrons") for warning in caught)


def test_a_path_that_looks_like_a_flag_is_not_reworded(case):
    vlaskew.run(case, output="use --force now.h5")
    assert str(raised_by(vlaskew.run, case, output="use --force now.h5")).startswith("use --force now.h5 already")


def test_errors_can_be_made_as_any_exception_can():
    assert (vlaskew.InputError("text").kind, vlaskew.RunError().kind) == ("invalid_input", "other")
    assert str(vlaskew.RunWarning("text")) == "text"
