import random

import numpy as np

from lv.charts.labels import Place


def test_a_line_cuts_a_box_just_when_some_point_of_it_is_inside():
    rng, box, shares = random.Random(1), Place(3.3, 4.4, 7.6, 6.7), np.linspace(0, 1, 5001)
    cut = 0
    for _trial in range(500):
        x, y, u, v = (rng.randrange(11) for _end in range(4))
        if (x, y) == (u, v):
            continue
        xs, ys = x + shares * (u - x), y + shares * (v - y)
        inside = (box.left < xs) & (xs < box.right) & (box.top < ys) & (ys < box.bottom)
        assert box.is_cut_by(x, y, u, v) == inside.any(), (x, y, u, v)
        cut += inside.any()
    assert 100 < cut < 400
