"""Nonlinear least squares."""

from numpy.typing import ArrayLike

from .linalg.damped import gauss_newton_step
from .problem.arrays import NEGLIGIBLE, Callback
from .problem.models import Equations
from .safeguards.root_step import SLOW
from .safeguards.trust_region import WATCHDOG_STEPS, TrustRegion
from .stopping.fit import FitRun
from .stopping.result import Result

WATCHDOG_WAIT = 32  # Every fit with a residual ends in slow steps, but seldom in this many.


def gauss_newton(
    r: Callback,
    x0: ArrayLike,
    *,
    jac: Callback | None = None,
    damping: bool = True,
    tol: float = 1e-8,
    max_iter: int = 1000,
) -> Result:
    """Minimize ½‖r(x)‖² by solving the linearized least-squares problem again and again.

    Parameters
    ----------
    jac
        Returns shape (m, n), and may be sparse.
    damping
        Shorten and turn the step as Levenberg and Marquardt do. `False` takes full steps.
    tol
        The run ends when a step could remove no more than this fraction of the residual, or when
        the residual is rounding error. The units of `x` and `r` make no difference.

    Examples
    --------
    >>> t, y = np.array([0, 1, 2]), np.array([3, 6, 12])
    >>> gauss_newton(lambda x: x[0] * x[1] ** t - y, [1, 1]).x
    array([3., 2.])
    """
    fit = Equations(r, x0, jac)
    x = fit.x0
    with FitRun(fit, tol, max_iter) as run:
        region = TrustRegion(fit, run)
        while run.continues(x):
            dx = region.step(x) if damping else gauss_newton_step(fit.jacobian(x), fit.value(x))
            if damping and SLOW < (contraction := region.contraction(x, dx)) < 1:
                # The watchdog's steps must beat as many steps at the present rate.
                goal = (1 - NEGLIGIBLE) * contraction**WATCHDOG_STEPS * region.merit(x)
                dx = region.watchdog(x, dx, gauss_newton_step, goal, WATCHDOG_WAIT)
            x = x + dx
    return run.result()
