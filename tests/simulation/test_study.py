import joblib
import numpy as np
import pytest

import likelab as ll
from likelab.simulation import simulate, simulate_each


@pytest.fixture
def trial():
    # A local function travels by value, as one from a notebook does.
    def trial(rng, size, n=5):
        fits = ll.fit_batch(rng.exponential(2.0, (size, n)), "exponential")
        return {"scale": fits.params["scale"], "above": fits.params["scale"] > 2}

    return trial


def test_means_and_standard_errors_match_theory(trial):
    study = simulate(trial, 10_500, seed=1)
    assert study.replicates == len(np.unique(study["scale"])) == 10_500
    assert study.se["scale"] == pytest.approx(2 / np.sqrt(5 * 10_500), rel=0.04)
    assert study.mean["scale"] == pytest.approx(2, abs=3 * study.se["scale"])
    assert "10500 replicates" in repr(study)
    with pytest.raises(ValueError, match="read-only"):
        study["scale"][0] = 0


def test_the_number_of_workers_changes_nothing(trial):
    settings, options = [{"n": 3}, {"n": 3}], {"seed": 4, "batch_size": 40}
    alone = simulate_each(trial, settings, 130, jobs=1, **options)
    shared = simulate_each(trial, settings, 130, jobs=2, **options)
    for one, other in zip(alone, shared, strict=True):
        np.testing.assert_array_equal(one["scale"], other["scale"])
    assert not np.isin(alone[0]["scale"], alone[1]["scale"]).any()


def test_a_dask_cluster_gives_the_same_results(trial, tmp_path):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=str(tmp_path),
    )
    with cluster, distributed.Client(cluster), joblib.parallel_config(backend="dask"):
        remote = simulate(trial, 300, seed=4, batch_size=50)
        assert sum(worker.state.executed_count for worker in cluster.workers.values()) > 0
    np.testing.assert_array_equal(
        remote["scale"], simulate(trial, 300, seed=4, batch_size=50)["scale"]
    )


def test_an_unseeded_study_can_be_repeated(trial):
    first, second = simulate(trial, 10), simulate(trial, 10)
    assert first.mean != second.mean
    assert simulate(trial, 10, seed=first.seed).mean == first.mean


def test_failed_replicates_are_left_out_and_reported():
    study = simulate(lambda rng, size: {"x": [1, np.nan, 3, np.nan], "y": [np.nan] * 4}, 4)
    assert (study.mean["x"], study.se["x"], study.failed) == (2, 1, {"x": 2, "y": 4})
    assert np.isnan(study.mean["y"]) and "2 replicates gave no x" in repr(study)


@pytest.mark.parametrize("progress", [True, False])
def test_a_progress_bar_shows_in_a_terminal_and_never_in_a_pipe(
    trial, progress, monkeypatch, capsys
):
    monkeypatch.setattr("likelab.progress_bar.DELAY_SECONDS", 0)
    simulate(trial, 25, batch_size=10, progress=progress)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    simulate(trial, 25, batch_size=10, progress=progress)
    assert ("Simulating" in capsys.readouterr().err) == progress


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (lambda rng, size: rng.random(size), {}, "in a dict"),
        (lambda rng, size: {"x": rng.random()}, {}, "one number a replicate"),
        (lambda rng, size: {str(size): np.zeros(size)}, {"batch_size": 3}, "same outcomes"),
        (None, {"batch_size": 0}, "batch_size"),
        (None, {"seed": -1}, "seed"),
    ],
)
def test_refusals(function, options, message):
    with pytest.raises(ValueError, match=message):
        simulate(function, 10, **options)


def test_a_study_past_the_limit_is_refused_at_once():
    with pytest.raises(ValueError, match="100,000,000"):
        simulate(lambda rng, size: {"x": rng.random(size)}, 10**12)
