"""Growth laws that were planted in noisy data, and fitted again."""

import numpy as np
import pytest

import coldbore
from coldbore import InputError, fracture
from coldbore._cli import main
from coldbore._inputs.growth_constants import read_law
from coldbore._inputs.rates import read_rates

PLANTED = fracture.Walker(4e-11, 3.2, 0.6)


def rates(seed, ratios=(0.1, 0.4, 0.7), scatter=0.1):
    random = np.random.default_rng(seed)
    delta_k, ratio = (each.ravel() for each in np.meshgrid(np.geomspace(4, 20, 10), ratios))
    k_max = delta_k / (1 - ratio)
    rate = PLANTED.rate(k_max, ratio * k_max) * 10 ** random.normal(0, scatter, ratio.size)
    return {"ΔK (MPa√m)": delta_k, "da/dN (m/cycle)": rate, "R": ratio}


def cycles_to(length, k_of, factor=1.0):
    fine = np.linspace(length[0], length[-1], 4000)
    middle = k_of((fine[1:] + fine[:-1]) / 2)
    steps = np.diff(fine) / 1000 / (factor * 1e-10 * (0.9 * middle) ** 3)
    return np.interp(length, fine, np.r_[0, steps.cumsum()]).round()


def test_the_bounds_hold_the_planted_law_as_often_as_they_claim():
    found = [coldbore.fit(rates(seed)).summary for seed in range(150)]
    for name in "cnm":
        held = np.mean(
            [low < getattr(PLANTED, name) < high for low, high in (each["bounds"][name] for each in found)]
        )
        assert 0.83 < held < 0.97  # 0.9, give or take three standard errors
    assert np.mean([each["scatter"] for each in found]) == pytest.approx(0.1, rel=0.05)
    assert sum("law-misses-trend" in each["warning_codes"] for each in found) < 12


@pytest.mark.parametrize("units", ["mm-MPa", "in-ksi"])
def test_the_command_writes_a_law_that_grow_reads(units, tmp_path, capsys):
    np.savetxt(
        tmp_path / "rates.csv",
        np.transpose([*rates(0).values()]),
        delimiter=",",
        header=",".join(rates(0)),
        comments="",
        encoding="utf-8",
    )
    with pytest.raises(SystemExit) as stop:
        main(
            [
                "fit",
                str(tmp_path / "rates.csv"),
                f"--units={units}",
                f"--out={tmp_path}/law.toml",
                f"--plot={tmp_path}/law.png",
            ]
        )
    assert not stop.value.code and capsys.readouterr().out == (tmp_path / "law.toml").read_text(
        encoding="utf-8"
    )
    law = read_law(tmp_path / "law.toml", 0.3).law
    assert law.rate(20, 5) == pytest.approx(coldbore.fit(rates(0)).law.rate(20, 5), rel=1e-4)
    assert law.rate(20, 5) == pytest.approx(PLANTED.rate(20, 5), rel=0.15) and law.ratio_range() == (0, 0.7)
    assert (tmp_path / "law.png").stat().st_size > 10_000


def test_grow_fits_scattered_rates_itself_and_says_so():
    found = read_rates(rates(1, ratios=[0.1], scatter=0.2))
    assert found.law.name == "paris" and found.reading.cautions[0].code == "rates-fitted"
    assert found.law.rate(10, 1) == pytest.approx(PLANTED.rate(10, 1), rel=0.3)


def test_a_lone_rate_at_another_ratio_gives_the_law_no_range_there(said):
    usual, high = rates(1, ratios=[0.1]), rates(1, ratios=[0.7])
    table = {key: np.r_[values, high[key][0]] for key, values in usual.items()}
    found = coldbore.fit(table)
    assert "R = 0.7" in said(found, "lone-ratio") and found.law == coldbore.fit(usual).law
    assert found.law.ratio_range() == (0, 0.1)
    assert coldbore.fit(table, law="forman", toughness=100).summary["points"] == 11
    assert "R = 0.05" in said(coldbore.fit(table | {"R": [0, 0, *[0.03] * 8, 0.0501]}), "lone-ratio")
    with pytest.raises(InputError, match="besides the lone one"):
        coldbore.fit({key: values[-5:] for key, values in table.items()})


def test_a_curve_that_bends_is_warned_of(said):
    table = rates(2, ratios=[0.1], scatter=0.01)
    table["da/dN (m/cycle)"] /= 1 - table["ΔK (MPa√m)"] / 21
    assert said(coldbore.fit(table), "law-misses-trend")
    assert coldbore.fit(table, law="forman", toughness=21 / 0.9).summary["scatter"] < 0.02


def test_panels_that_differ_give_bounds_by_whole_specimens():
    length, factors = np.linspace(9, 40, 25), 10 ** np.random.default_rng(3).normal(0, 0.08, 6)

    def k_of(a):  # Feddersen's secant
        return 60 * np.sqrt(np.pi * a / 1000 / np.cos(np.pi * a / 150))

    table = {
        "cycles": np.concatenate([cycles_to(length, k_of, each) for each in factors]),
        "2a [in]": np.tile(2 * length / 25.4, 6),
    }
    found = coldbore.fit(table, max_stress=60, ratio=0.1, width=150).summary
    assert found["specimens"] == 6 and found["constants"]["n"] == pytest.approx(3, abs=0.01)
    assert found["constants"]["c"] == pytest.approx(1e-10 * np.exp(np.log(factors).mean()), rel=0.02)
    low, high = found["bounds"]["c"]
    # Student's t for 5 degrees at 95 % is 2.015.
    assert np.log(high / low) / 2 == pytest.approx(2.015 * np.log(factors).std(ddof=1) / np.sqrt(6), rel=0.05)


def test_a_compact_specimen_has_the_tabulated_k():
    """ASTM E399 tabulates f(a/W) as 8.34, 9.66 and 11.36 at a/W = 0.45, 0.5 and 0.55."""
    length = np.linspace(22.5, 27.5, 11)

    def k_of(a):
        return (
            5000
            / 10
            / np.sqrt(50 * 1000)
            * np.polyval(np.polyfit([22.5, 25, 27.5], [8.34, 9.66, 11.36], 2), a)
        )

    found = coldbore.fit(
        {"N": cycles_to(length, k_of), "crack length (mm)": length},
        max_force=5000,
        width=50,
        thickness=10,
        ratio=0.1,
    )
    assert found.law.rate(20, 2) == pytest.approx(1e-10 * 18**3, rel=0.02)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"ratio": 0.1}, "crack lengths need K"),
        ({"max_stress": 60, "width": 150}, "give the stress ratio"),
        ({"max_stress": 60, "ratio": 0, "width": 20}, "whole `width=`"),
        ({"max_stress": 60, "ratio": 0, "width": 150, "law": "forman"}, "`toughness=` above"),
    ],
)
def test_what_a_test_lacks_is_asked_for(options, words):
    with pytest.raises(InputError, match=words):
        coldbore.fit({"cycles": np.arange(8) * 1000, "crack length": np.geomspace(9, 20, 8)}, **options)


def test_a_reading_may_dip_by_its_own_error():
    cycles = np.arange(12) * 1000.0
    length = np.where(cycles == 3000, 10.198, 10 + 1e-4 * cycles)
    found = fracture.reduce_test(
        cycles, length, fracture.centre_crack_k(length, stress=60), method="polynomial"
    )
    assert found.rate == pytest.approx(1e-7, rel=0.12)
