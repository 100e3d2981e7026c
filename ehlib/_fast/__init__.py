"""The solver behind ``solve``. It finds the optimum without visiting the phases one by one.

``ehlib/plain.py`` finds the same optimum in far less code, so read that first. The appendix "The
fast solver" (``book/fast-solver.ipynb``) derives what is here. A number such as (9.4) is that of
an equation in the book.

The problem
-----------
A source sends to a destination through a relay, in N phases. The source recharges from the relay's
signal, and the relay has a fixed budget. Problem (10.2) is to choose α, p_j and q_j, none of them
negative, to::

    maximise    Σ_j ln(1 + y_j),  where y_j = p_j + δ q_j,
    subject to  α + Σ_j p_j = E       (the relay's budget)
    and         p_j + q_j ≤ b_j       (the source spends no more than it holds).

The source's battery starts at b_1 = a. Each phase takes out what the source spends, and puts back
r times what the relay sends::

    b_2     = b_1 − (p_1 + q_1) + r (p_1 + α),
    b_{j+1} = b_j − (p_j + q_j) + r p_j         for j ≥ 2.

With no direct link δ = 0, so q_j earns nothing and is left at 0. That is problem (9.1).

Units
-----
Every power and energy here is measured by the SNR that it buys: it is the book's, times γ₂*. So
the γ₂ and γ₂* of the book's formulas are 1. As in the appendix, a and r stand for a* and r*, which
are the a and r of Chapter 9 if there is no direct link. The objective is in nats.

Symbols
-------
What is given:

N
    The number of phases.
a
    The source's initial energy, γ₁ P₁₀.
E
    The relay's budget, γ₂* P₂₀.
r
    The loop gain, β γ*: what the source harvests for each unit that the relay sends.
δ, ``delta``
    The strength of the direct link, γ₁′/γ₁. It is at least 0, and below 1.
``relayed``
    1 − δ: the share of a relayed phase's SNR that comes from the relay. It is worked out from the
    gains and passed beside δ, because the subtraction would lose digits when δ is close to 1.

What is chosen:

α, ``alpha``
    The supplement: what the relay sends in phase 1 only to charge the source.
p_j
    The forwarding power: what the source sends in phase j and the relay matches.
q_j
    What the source sends beyond that, which only the direct link carries.
y_j
    The effective power, p_j + δ q_j. In these units it is the phase's SNR.

The shape of the optimum (Definition 9.1, and Theorems 9.1 and 10.1):

w
    The level. Each phase has y_j = w, unless the batteries hold it lower. The phases at the level
    are the *plateau*. One that the source's battery holds below it is *clipped*.
v
    The seed: a + α if r ≥ 1, and a + α − (1 − r) E if r < 1.
g, and ``ln_g`` for its logarithm
    The ratio of neighbouring ceilings, max(r, 1/r).
c_j
    The ceiling on p_j, (9.3). Phase 1 has c_1 = a, and the others have v g, v g², …, v g^(N−1).
    They come in that order if r ≥ 1 (a *ramp*), and in the opposite order if r < 1 (a *tail*).
c
    The lowest ceiling after phase 1, v g.
k
    How many of those ceilings clip their phase. They are the lowest k.
D
    The dividend of the seed, (9.4). More supplement pays while D > v.

The prices, in nats for a unit of energy, which (9.9) and (10.3) tie together:

m(y)
    The marginal value of power, 1/(1 + y). m_j is m(y_j).
μ, ``mu``
    The price of the relay's energy: the multiplier of the budget.
Λ_j, ``Lambda``
    The price of the source's energy in phase j.

A schedule is a list of a few runs, however large N is. ``Run(n, source, relay, ratio)`` is n phases
that start with p + q = ``source`` and p = ``relay``, and multiply both by ``ratio`` from each phase
to the next. So ``Run(3, 1, 1, 2)`` is the ramp 1, 2, 4. A run may have no phases.

The modules
-----------
``solver``
    Changes the units, and chooses between the other two.
``clipped``
    Problem (9.1), with no direct link.
``direct``
    Problem (10.2), when the source should send more than the relay matches.
"""
