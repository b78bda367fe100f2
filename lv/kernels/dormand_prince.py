"""The explicit pair of orders 5 and 4 of Dormand and Prince (1980).

The dense output is Shampine's (1986). The estimate of stiffness is that of Hairer and Wanner,
Solving Ordinary Differential Equations II, section IV.2.
"""

from lv.kernels.coordinates import Adaptive, evaluate, unit
from lv.kernels.language import sqrt
from lv.kernels.run import copy

NODES = (0.0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1.0, 1.0)
# The Butcher matrix. Its last row is the solution, so the last stage is the next step's first.
MATRIX = (
    (),
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0.0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
ERROR = (71 / 57600, 0.0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40)
DENSE = (
    *(-12715105075 / 11282082432, 0.0, 87487479700 / 32700410799, -10690763975 / 1880347072),
    *(701980252875 / 199316789632, -1453857185 / 822651844, 69997945 / 29380423),
)


def dormand_prince(run: Adaptive, h: float) -> float:
    """Try a step of length h, and give its error in units of each coordinate.

    It leaves the end of the step in `run.target`, the state there in `run.trial`, the velocity
    there in `run.stages[6]`, and the polynomial in `run.dense`.
    """
    k, here, there, dense = run.stages, run.position, run.target, run.dense
    copy(run.velocity, k[0])
    for stage in range(1, 7):
        for i in range(run.size):
            total = 0.0
            for j in range(stage):
                total += MATRIX[stage][j] * k[j][i]
            dense[0][i], there[i] = there[i], here[i] + h * total
        evaluate(run, run.time + NODES[stage] * h, there, k[stage])
    squares = apart = changed = 0.0
    for i in range(run.size):
        error = highest = 0.0
        for j in range(7):
            error += ERROR[j] * k[j][i]
            highest += DENSE[j] * k[j][i]
        # The last two stages share a time, so their difference shows the fastest rate.
        weight = 1 / unit(run, i)
        gap, change = (there[i] - dense[0][i]) * weight, h * (k[6][i] - k[5][i]) * weight
        apart, changed, error = apart + gap * gap, changed + change * change, h * error * weight
        squares += error * error
        dense[0][i], dense[1][i], dense[4][i] = here[i], there[i] - here[i], h * highest
        dense[2][i] = h * k[0][i] - dense[1][i]
        dense[3][i] = dense[1][i] - h * k[6][i] - dense[2][i]
    run.stiffness = sqrt(changed / apart) if apart else 0.0
    return sqrt(squares)
