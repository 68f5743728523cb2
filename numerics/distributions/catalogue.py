"""The named models: baselines passed through generators."""

from dataclasses import replace

import numpy as np

from . import generators as g
from .baselines import (
    BASELINES,
    EXPONENTIAL,
    GAMMA,
    LINEAR_EXPONENTIAL,
    MOMENT_EXPONENTIAL,
    NADARAJAH_HAGHIGHI,
    QUASI_EXPONENTIAL,
    WEIBULL,
    without_growth,
)
from .model import NEARLY_ZERO, Model, Nested, containing

CATALOGUE = {key: model for key, model in BASELINES.items() if model is not QUASI_EXPONENTIAL}
ALIASES = {"prhrnh": "enh", "log-logistic": "loglogistic", "generalised-gamma": "generalized-gamma"}

_SHAPES = {"I": "increasing", "D": "decreasing", "C": "constant", "B": "bathtub", "U": "upside-down"}
E, LE, NH = EXPONENTIAL, LINEAR_EXPONENTIAL, NADARAJAH_HAGHIGHI


def _add(key: str, name: str, shapes: str, model: Model, *nested: Nested, note: str = "") -> Model:
    """Name a construction. `shapes` holds the initials of the shapes that its hazard can take."""
    words = tuple(_SHAPES[initial] for initial in shapes)
    CATALOGUE[key] = replace(model, id=key, name=name, hazard_shapes=words, nested=nested, note=note)
    return CATALOGUE[key]


# fmt: off
GE = _add("ge", "Generalised exponential", "IDC",
          g.EXPONENTIATED.of(E, a="alpha"), containing(E, alpha=1))
_add("exponentiated-weibull", "Exponentiated Weibull", "IDCBU",
     g.EXPONENTIATED.of(WEIBULL, a="alpha"), containing(WEIBULL, alpha=1),
     Nested(GE, lambda v, _: {"alpha": v["alpha"], "shape": np.array(1.0), "scale": 1 / v["rate"]}))

OLE1 = _add("ole1", "One-parameter odd Lindley exponential", "I", g.ODD_LINDLEY.of(E).holding(a=1))
OLE = _add("ole", "Odd Lindley exponential", "I", g.ODD_LINDLEY.of(E), containing(OLE1, a=1))
_add("olee", "Odd Lindley exponentiated exponential", "IB",
     g.ODD_LINDLEY.of(g.EXPONENTIATED.of(E, a="theta")).holding(a=1), containing(OLE1, theta=1))
CATALOGUE["me"] = MOMENT_EXPONENTIAL
_add("bhe", "Burr–Hatke exponential", "D", g.BURR_HATKE.of(E))

ELE = _add("ele", "Exponentiated linear exponential", "IDCB",
           g.EXPONENTIATED.of(LE, a="alpha"), containing(LE, alpha=1), without_growth(GE))
NGEG = _add("ngeg", "Generalised exponential geometric", "IDCB",
            g.GEOMETRIC.of(GE), containing(GE, on_edge=True, p=NEARLY_ZERO))
_add("eleg", "Exponentiated linear exponential geometric", "IDCB",
     g.GEOMETRIC.of(ELE), containing(ELE, on_edge=True, p=NEARLY_ZERO), without_growth(NGEG))
_add("tee", "Transmuted exponentiated exponential", "IDCBU", g.TRANSMUTED.of(GE), containing(GE, lam=0))

QPE = _add("qpe", "Quasi-Poisson exponential, as published", "U",
           g.POISSON.of(QUASI_EXPONENTIAL).holding(rate=1),
           note="This model has no time scale, so its fit depends on the unit of time. Prefer qpe-scaled.")
_add("qpe-scaled", "Quasi-Poisson exponential, scaled", "U",
     g.POISSON.of(QUASI_EXPONENTIAL), containing(QPE, rate=1))
MOE = _add("moe", "Marshall–Olkin exponential", "IDC", g.MARSHALL_OLKIN.of(E), containing(E, alpha=1))
GMOE = _add("gmoe", "Generalised Marshall–Olkin exponential", "IDC",
            g.PROPORTIONAL_HAZARDS.of(MOE), containing(MOE, b=1))
KE = _add("ke", "Kumaraswamy exponential", "IDC", g.KUMARASWAMY.of(E), containing(GE, a="alpha", b=1))
BE = _add("be", "Beta exponential", "IDC", g.BETA.of(E), containing(GE, a="alpha", b=1))
BXE = _add("bxe", "Burr X exponential", "IB", g.BURR_X.of(E))
_add("moke", "Marshall–Olkin Kumaraswamy exponential", "IDCBU",
     g.MARSHALL_OLKIN.of(KE), containing(KE, alpha=1), containing(MOE, a=1, b=1),
     Nested(NGEG, lambda v, _: {**v, "a": v["alpha"], "b": np.array(1.0), "alpha": 1 / (1 - v["p"])}))
_add("kmoe", "Kumaraswamy Marshall–Olkin exponential", "IDCBU",
     g.KUMARASWAMY.of(MOE), containing(KE, alpha=1), containing(GMOE, a=1))

ENH = _add("enh", "Exponentiated Nadarajah–Haghighi", "IDCBU",
           g.EXPONENTIATED.of(NH, a="beta"), containing(NH, beta=1), containing(GE, beta="alpha", gamma=1))
RNH = _add("rnh", "Rayleigh Nadarajah–Haghighi", "IDU", g.BURR_X.of(NH).holding(alpha=1))
RENH = _add("renh", "Rayleigh exponentiated Nadarajah–Haghighi", "IDBU",
            g.BURR_X.of(ENH).holding(alpha=1), containing(RNH, beta=1))
_add("erenh", "Exponentiated Rayleigh exponentiated Nadarajah–Haghighi", "IDBU",
     g.BURR_X.of(ENH), containing(RENH, alpha=1), containing(BXE, beta=1, gamma=1))
_add("olnh", "Odd Lindley Nadarajah–Haghighi", "IDB", g.ODD_LINDLEY.of(NH), containing(OLE, gamma=1))
_add("ganh", "Gamma Nadarajah–Haghighi", "IDCBU", g.GAMMA.of(NH), containing(NH, a=1),
     Nested(GAMMA, lambda v, _: {"a": v["shape"], "gamma": np.array(1.0), "rate": 1 / v["scale"]}))
_add("monh", "Marshall–Olkin Nadarajah–Haghighi", "IDCBU",
     g.MARSHALL_OLKIN.of(NH), containing(NH, alpha=1), containing(MOE, gamma=1))
_add("bnh", "Beta Nadarajah–Haghighi", "IDCBU",
     g.BETA.of(NH), containing(ENH, a="beta", b=1), containing(BE, gamma=1))
_add("ewnh", "Exponentiated Weibull Nadarajah–Haghighi", "IDCBU",
     g.EXPONENTIATED.of(g.ODD_WEIBULL.of(NH), a="alpha"),
     containing(RNH, alpha=1, b=2), containing(BXE, b=2, gamma=1))
# fmt: on
