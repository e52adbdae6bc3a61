"""The shipped chips against measurements of silicon. `./dev silicon` runs all images and fits."""

import pytest

from silicon import akida, loihi, seneca
from silicon.common import read_table

TIMED_IMAGES = 4


def test_loihi_predicts_each_images_time_and_spikes(reference, tmp_path):
    rows = loihi.run(reference, tmp_path, TIMED_IMAGES)
    errors = [abs(point.error) for point in loihi.compare(reference, rows)]
    assert len(errors) == 2 * TIMED_IMAGES
    assert max(errors) < 0.1


def test_the_loihi_network_fires_as_in_an_independent_rebuild(reference, tmp_path):
    rows = loihi.run(reference, tmp_path, loihi.IMAGES, "--timing", "none")
    rebuilt = read_table(reference / "silicon/loihi-mnist/rebuilt_activity.csv")
    for layer in range(4):
        ours = [float(row[f"spikes_layer{layer}"]) for row in rows]
        assert ours == [float(row[f"spikes_{layer}"]) for row in rebuilt]


def test_akida_meets_the_runs_that_it_was_fitted_to(reference, tmp_path):
    points = akida.Benchmarks(reference, tmp_path).compare()
    for quantity in ("time", "energy"):
        errors = [abs(point.error) for point in points if point.quantity == quantity]
        assert len(errors) == 11
        assert sum(errors) / len(errors) < 0.1
        assert max(errors) < 0.25


def test_every_published_mapping_is_feasible_on_akida(reference, tmp_path):
    benchmarks = akida.Benchmarks(reference, tmp_path)
    passes = {(row["model"], row["mapping"]): int(row["pass"]) + 1 for row in benchmarks.mappings}
    assert len(passes) == 30
    for run, count in passes.items():
        summary = benchmarks.simulate(*run)
        assert (summary["violations"], summary["passes"]) == ([], count), run


def test_senecas_ratios_are_as_near_as_its_standing_says(reference, tmp_path):
    ratios = seneca.compare(reference, tmp_path)
    for (name, ours, theirs), bound in zip(ratios, (0.14, 0.14, 0.39), strict=True):
        assert ours == pytest.approx(theirs, rel=bound), name
