from functools import cache
from pathlib import Path

import pytest

from designer import reproduction
from designer.reproduction import Simulation
from designer.reproduction.published import SETTINGS
from designer.theory import predict


@pytest.mark.parametrize("setting", SETTINGS, ids=lambda each: f"{each.strategy}-{each.degree}-{each.k}")
def test_thresholds_at_the_papers_size(setting):
    layer = f"er:degree={setting.degree}"
    predicted = predict(layer, layer, setting.strategy, k=setting.k).p_c
    simulated, _ = Simulation(nodes=5000, trials=20).run(setting)
    assert simulated == pytest.approx(predicted, abs=0.012)


def test_reproduce_on_small_networks(cli, monkeypatch):
    monkeypatch.setattr(reproduction, "reproduce", cache(reproduction.reproduce))  # For both runs.
    text = cli("reproduce --nodes 500 --trials 3 --output out/figures --format svg").out
    monkeypatch.setattr("designer.report.figures.paper.FIGURES", {})  # They are drawn already.
    result = cli("reproduce --nodes 500 --trials 3 --format svg --json").json
    assert len(list(Path("out/figures").glob("*.svg"))) == 4
    for row in result["thresholds"]:
        if row["paper"] == "above 1":
            assert row["theory"] is None
        elif row["paper"]:
            assert row["theory"] == pytest.approx(float(row["paper"]), abs=0.01)
            assert row["simulation"] == pytest.approx(row["theory"], abs=0.1)
    assert [bool(panel["steady"]) for panel in result["tangent"]["panels"]] == [False] * 3 + [True] * 3
    assert "The introduction has 0.82 for random at a = b = 4, k = 2; theory gives 0.489." in text
    assert max(map(len, text.splitlines())) <= 80
