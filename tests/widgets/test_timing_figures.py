import math
from xml.etree import ElementTree

import pytest

import robustpir as rp
from robustpir_widgets.figures.timing import timeline


def elements(figure, name):
    return list(ElementTree.fromstring(figure.to_svg()).iter("{http://www.w3.org/2000/svg}" + name))


def trial(slow, deadline, healthy=1):
    latencies = dict.fromkeys((1, 2, 3), rp.Latency(mean=0, base=healthy)) | {4: lambda rng: slow}
    return rp.simulate(rp.example(1), latencies, deadline, trials=1)[0]


def test_bars_are_as_long_as_their_requests_on_one_clock():
    figure = timeline({"wait": trial(8, None), "<cut>": trial(8, 3)})
    bars = [bar for bar in elements(figure, "rect") if bar.get("stroke")]
    zero, second = float(bars[0].get("x")), float(bars[3].get("width")) / 8
    spans = [(round((float(bar.get("x")) - zero) / second), round(float(bar.get("width")) / second)) for bar in bars]
    assert spans == [(0, 1)] * 3 + [(0, 8)] + [(0, 1), (3, 1)] * 3 + [(0, 3)]
    assert [bool(bar.get("stroke-dasharray")) for bar in bars] == [False] * 10 + [True]
    texts = [text.text for text in elements(figure, "text")]
    assert {"<cut>", "✕ Layer 1: no answer", "seconds since the first query"} <= set(texts)
    assert texts.count("Layer 2") == 3


def test_a_quick_run_is_drawn_in_milliseconds_and_a_real_run_will_do(scheme):
    quick = timeline({"quick": trial(0.004, None, healthy=0.001)})
    assert {"4", "milliseconds since the first query"} <= {text.text for text in elements(quick, "text")}
    run = scheme.retrieve(scheme.encode([b"one", b"two"]), 1, down={1})
    assert len([bar for bar in elements(timeline({"run": run}), "rect") if bar.get("stroke")]) == 5 + 4


def test_what_cannot_be_drawn_is_named():
    with pytest.raises(TypeError, match="dict of runs or trials"):
        timeline(trial(1, None))
    for retrievals in ({}, {"for ever": trial(math.inf, None)}):
        with pytest.raises(ValueError, match="at least one request, and all must end"):
            timeline(retrievals)
