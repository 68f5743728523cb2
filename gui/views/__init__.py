"""The views, in the order of the view bar. A view's module is imported when it is first shown."""

from typing import NamedTuple


class ViewEntry(NamedTuple):
    """`place` is `module:Class` under `wearout.gui`; `help` is the page of the manual that F1 opens."""

    key: str
    title: str
    place: str
    help: str


VIEWS: tuple[ViewEntry, ...] = (
    ViewEntry("life", "Life data", "views.life:LifeView", "first-analysis"),
    ViewEntry("accelerated", "Accelerated life", "views.accelerated:AcceleratedView", "accelerated-life"),
    ViewEntry("predict", "Predict", "views.predict:PredictView", "predictions"),
    ViewEntry("simulate", "Simulate", "views.simulate:SimulateView", "simulation"),
    ViewEntry(
        "distributions",
        "Distributions",
        "views.distributions:DistributionsView",
        "plots#the-distributions-view",
    ),
)
