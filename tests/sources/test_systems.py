"""PROJ stays off the network while we use it, and afterwards has the caller's setting."""

import numpy as np
import pytest
from pyproj import Transformer, network

from designer.errors import InputError
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.systems import CoordinateSystem


@pytest.mark.parametrize("enabled", [True, False])
def test_the_callers_network_setting_is_kept(enabled, monkeypatch, request):
    seen, transform = set(), Transformer.transform

    def watched(*arguments):
        seen.add(network.is_network_enabled())
        return transform(*arguments)

    monkeypatch.setattr(Transformer, "transform", watched)
    request.addfinalizer(network.set_network_enabled)
    network.set_network_enabled(enabled)
    places = np.array([[500_000.0, 0.0]])
    to_degrees = CoordinateSystem("EPSG:32632").to_degrees(Origin("a.csv", "line"), Diagnostics(), places)
    assert to_degrees(places).tolist() == [[9, 0]]
    with pytest.raises(InputError, match="cannot be in"):
        to_degrees(places * 1e9)
    assert (seen, network.is_network_enabled()) == ({False}, enabled)
