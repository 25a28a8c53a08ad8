"""The profile interval: the values that a likelihood ratio test keeps (lessons 2 and 3)."""

import numpy as np
from scipy import special

from likelab._engine.profile import Profile
from likelab._engine.profile_ends import crossings
from likelab.arrays import Array


def profile_interval(ell_p: Profile, level: float, roots: Array | None = None) -> Array:
    """The two values at which W = 2 (highest log-likelihood - profile log-likelihood) is z^2.

    ``ell_p(value)`` maximises the log-likelihood with the quantity held at that value. At the true
    value, the signed root of W is roughly standard normal, so the ends lie where it is z and -z.
    The bootstrap gives better ``roots`` than those, and so does the sandwich for weighted rows.
    """
    z = special.ndtri((1 + level) / 2)
    r = np.array([z, -z] if roots is None else roots)
    return crossings(ell_p, heights=ell_p.top - r**2 / 2, sides=np.where(r > 0, -1, 1))
