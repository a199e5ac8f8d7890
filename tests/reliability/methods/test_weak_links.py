import numpy as np
from pytest import approx
from scipy.special import ndtr

from timbertruss.reliability.methods.weak_links import WeakLinks


def test_the_weights_restore_the_standard_normal():
    links = WeakLinks(np.arange(40), [np.array([40, 41]), np.array([42])])
    u, weights = links.draw(np.random.default_rng(0), 44, 100_000)
    assert links.holds(u).all()
    assert weights.mean() == approx(1 - (1 - 0.02 / 40) ** 40, rel=0.03)
    rare = (u[3] < -4.5) & (u[40] + u[41] > 2 * 2**0.5)
    assert (weights * rare).mean() == approx(ndtr(-4.5) * ndtr(-2), rel=0.3)
