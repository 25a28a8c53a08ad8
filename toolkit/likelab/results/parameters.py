"""An estimate by the delta method, and Wald's and the score test."""

from dataclasses import dataclass

from likelab.display import Result, Summary, Table

__all__ = ["Estimate", "ParameterTest"]


@dataclass(frozen=True, repr=False, eq=False)
class Estimate(Result):
    """A function of the parameters with its standard error, from `likelab.delta_method`.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit(ll.datasets.load("aircondit7"), "exponential")
    >>> ll.delta_method(fit, lambda scale: 1 / scale).verdict
    'The 95% Wald interval is 0.00935554 to 0.0218335.'
    """

    name: str
    estimate: float
    se: float
    #: The ends of the Wald interval.
    lower: float
    upper: float
    level: float

    def _summary(self) -> Summary:
        table = Table(("of", "estimate", "standard error"), [(self.name, self.estimate, self.se)])
        verdict = (
            f"The {100 * self.level:g}% Wald interval is {self.lower:.6g} to {self.upper:.6g}."
        )
        return Summary("Delta method", table, verdict)


@dataclass(frozen=True, repr=False, eq=False)
class ParameterTest(Result):
    """A test of values for parameters, from `likelab.wald_test` or `likelab.score_test`.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.wald_test(ll.fit(ll.datasets.load("aircondit7"), "weibull"), {"shape": 1}).verdict
    'At the 5% level we do not reject shape = 1 (p = 0.879).'
    """

    statistic: float
    df: int
    pvalue: float
    #: "Wald" or "Score".
    method: str
    hypothesis: str
    notes: tuple[str, ...] = ()

    def _summary(self) -> Summary:
        table = Table(("statistic", "df", "p-value"), [(self.statistic, self.df, self.pvalue)])
        action = "reject" if self.pvalue <= 0.05 else "do not reject"
        verdict = f"At the 5% level we {action} {self.hypothesis} (p = {self.pvalue:.3g})."
        return Summary(f"{self.method} test of {self.hypothesis}", table, verdict, self.notes)
