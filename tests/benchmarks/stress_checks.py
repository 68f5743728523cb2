"""How often the checks of the shape and of the relation reject a true model: docs/accelerated-life.md."""

import numpy as np

from wearout.numerics import LifeData, fit, stress_tests
from wearout.numerics.stresses import BOLTZMANN

DESIGNS = (((70, 90, 110), 20), ((70, 90, 110), 5), ((35, 70, 90, 110), 20))
REPLICATES, STOP = 400, 4000


def p_values(rng, temp):
    life = np.exp(-12.5 + 0.6 / (BOLTZMANN * (temp + 273.15))) * rng.weibull(2, len(temp))
    data = LifeData.right_censored(np.minimum(life, STOP), life < STOP, covariates={"temp": temp})
    checks = stress_tests(fit(data, "weibull", stresses=["temp:arrhenius"]))
    return checks.common_shape.p_value, checks.relation.p_value


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    for levels, units in DESIGNS:
        found = np.array([p_values(rng, np.repeat(levels, units)) for _ in range(REPLICATES)], float)
        shape, relation = (found <= 0.05).mean(0)
        print(f"{units} units at each of {levels} °C: shape {shape:.1%}, relation {relation:.1%}")
