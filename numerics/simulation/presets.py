"""The designs of the papers' own simulation studies."""

from typing import NamedTuple

from .study import Study


class Preset(NamedTuple):
    title: str
    study: Study


_SIZES = (25, 50, 100, 500)

PRESETS = {
    "olee-bathtub": Preset(
        "OLEE (0.9, 0.5), censored", Study("olee", {"theta": 0.9, "rate": 0.5}, _SIZES, censoring=0.25)
    ),
    "olee": Preset(
        "OLEE (2.4, 2), censored", Study("olee", {"theta": 2.4, "rate": 2.0}, _SIZES, censoring=0.25)
    ),
    "ge": Preset("GE (2, 0.8), censored", Study("ge", {"alpha": 2.0, "rate": 0.8}, _SIZES, censoring=0.25)),
    **{
        f"qpe-{beta}": Preset(
            f"QPE ({beta}), six estimators",
            Study(
                "qpe",
                {"beta": beta},
                (50, 100, 500),
                1000,
                methods=("mle", "ols", "wls", "cvm", "ks", "moments"),
            ),
        )
        for beta in (0.3, 1.2, 2.5)
    },
    "erenh": Preset(
        "ERENH (2, 1.5, 2, 0.9), censored",
        Study(
            "erenh", {"alpha": 2.0, "beta": 1.5, "gamma": 2.0, "rate": 0.9}, (50, 130), 1000, censoring=0.25
        ),
    ),
    "aft-ge": Preset(
        "AFT-GE (alpha 3, b1 0.8), three levels",
        Study("ge", {"alpha": 3.0, "b0": 0.0, "b1": 0.8}, (60,), censoring=0.25, stresses=("linear:0,1,2",)),
    ),
}
