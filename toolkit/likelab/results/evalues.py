"""How e-values correspond to p-values in large samples."""

import numbers

import numpy as np
from scipy import special

from likelab._engine.arguments import check_probability
from likelab.arrays import Numbers

__all__ = ["evalue_threshold", "evalue_to_pvalue"]


def evalue_to_pvalue(evalue: Numbers, t: int, h: int) -> Numbers:
    """The large-sample p-value ``1 - G_(t-h)[G_t^-1(1 - evalue)]`` of Diniz et al. (2012).

    ``G`` is the chi-square distribution function, with its degrees of freedom. The relation assumes
    a hypothesis inside the parameter space. For one on its edge, such as a mixture weight of 0,
    it is only a rough guide.

    Parameters
    ----------
    evalue : float or array_like
        The evidence in favour of the hypothesis.
    t, h : int
        The dimensions of the whole parameter space and of the hypothesis: d_1 and d_0.

    Examples
    --------
    >>> import likelab as ll
    >>> round(ll.evalue_to_pvalue(0.652, t=4, h=3), 4)
    0.1169
    """
    _check_dimensions(t, h)
    evalues = np.asarray(evalue, dtype=float)
    if not ((evalues >= 0) & (evalues <= 1)).all():
        raise ValueError(f"An e-value lies between 0 and 1. Got {evalue}.")
    W = special.chdtri(t, evalues)  # G_t^-1(1 - ev): the likelihood ratio statistic, in effect
    pvalues = special.chdtrc(t - h, W)  # 1 - G_(t-h)(W)
    return pvalues if evalues.ndim else float(pvalues)


def evalue_threshold(t: int, h: int, alpha: float = 0.05) -> float:
    """The e-value below which the FBST rejects at level ``alpha``, in large samples.

    It is 1 - c, where ``c = G_t[G_(t-h)^-1(1 - alpha)]`` is the critical value of the evidence
    against the hypothesis. See `evalue_to_pvalue` for ``t`` and ``h``.

    Examples
    --------
    >>> import likelab as ll
    >>> round(ll.evalue_threshold(t=3, h=2), 2)
    0.28
    """
    _check_dimensions(t, h)
    check_probability("alpha", alpha, 0.05)
    return float(special.chdtrc(t, special.chdtri(t - h, alpha)))


def _check_dimensions(t: int, h: int) -> None:
    if not (isinstance(t, numbers.Integral) and isinstance(h, numbers.Integral) and 0 <= h < t):
        raise ValueError(
            "t and h are the dimensions of the parameter space and of a sharp hypothesis in it, "
            f"so whole numbers with 0 <= h < t. Got t = {t}, h = {h}."
        )
