"""Every way in which a run can fail, and what the caller is told."""

CHECK = "If you gave derivatives, test them with check_derivative."
# Each key begins with the status of the result.
MESSAGES = {
    "diverged": "The iterates diverge. Try a nearer start, a line search, or shorter steps.",
    "diverged: asymptote": "The iterates run away along an asymptote: the function levels off, but"
    " no solution lies ahead. Try another start.",
    "infeasible": "The constraints seem infeasible: no point near x meets them all, and the least "
    "violation found is {least:.3g}. Check their signs, or try another start.",
    "max_iter": "After max_iter = {max_iter} iterations the residual is still {residual:.2g}. If "
    "history.residual is falling, raise max_iter; if not, try another start or method. {check}",
    "not_finite": "The step from x leads to NaN or infinity. Try another start, or shorter steps.",
    "not_finite: derivative": "The {name} is NaN or infinite at x. Is x at the domain's edge?",
    "not_finite: gap": "r is NaN or infinite at x: it has a pole or a gap there. Try another "
    "bracket.",
    "not_finite: overflow": "The Hessian overflows. Rescale the problem.",
    "saddle": "x is a stationary point, but a saddle or a maximum: the cost falls nearby. Try "
    "another start, or turn the safeguards on.",
    "singular": "The {name} is singular at x, so there is no Newton step. {remedy}",
    "singular: dip": "The Jacobian is singular at x, and no step makes the residual smaller. There"
    " may be no root nearby, or differences may miss the slope. Try another start.",
    "singular: plateau": "The Jacobian is singular: x[{j}] has no effect of its own on the "
    "residual at x, which lies on a plateau or a saddle. Try another start, or drop that "
    "parameter.",
    "stalled: KKT": "No step makes progress, yet the KKT conditions do not hold: the constraints' "
    "gradients may be dependent here, so that no multipliers exist. Try another start. {check}",
    "stalled: bracket": "The sign changes at x, but r does not approach zero there: it has a pole "
    "or a jump, not a root. Try another bracket.",
    "stalled: cost": "No step lowers the cost, yet the gradient is not zero: the cost may be "
    "noisy, or have a kink or an edge here. Try another start, or a looser tol. {check}",
    "stalled: fit": "No step improves the fit, yet Jᵀr is not zero: the residual may be noisy or "
    "have a kink, or the best fit may lie at infinity. Try another start, or a looser tol. {check}",
    "stalled: root": "No step makes the residual smaller, yet it is not zero: there may be no root"
    " nearby, or the function may be noisy or jump. Try another start. {check}",
    "stalled: uphill": "The Newton step goes uphill. Set regularize=True.",
    "unbounded": "The cost seems unbounded below: it keeps falling as x runs away. Check its sign,"
    " or add constraints.",
}


class Stop(Exception):
    """Ends a run from wherever the trouble is found. The caller sees only the `Result`."""

    def __init__(self, reason: str, **details: object) -> None:
        self.status = reason.partition(":")[0]
        self.message = MESSAGES[reason].format(check=CHECK, **details)
