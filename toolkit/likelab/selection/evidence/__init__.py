"""The Full Bayesian Significance Test (FBST) of Pereira and Stern (1999).

An e-value takes one maximisation (``summits``) and one integral (``importance`` or
``metropolis``). ``separate`` puts them together for a mixture of separate families, and ``sharp``
for a hypothesis on one model's parameters.
"""
