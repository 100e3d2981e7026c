"""What every question takes as known. Exams and the Practice page both print it."""

FORMULA_SHEET = {
    "The link": (
        "Each of $N$ phases has two slots. In phase $j$, the source sends with the power "
        "$P_{1,j}$, and then the relay with $P_{2,j}$. A power is counted as the energy that its "
        "slot uses. The nodes start with the energies $P_{1,0}$ and $P_{2,0}$. The source harvests "
        r"$\beta P_{2,j}$, which it can spend from the next phase on. The gains $\gamma_1$ and "
        r"$\gamma_2$ are the SNRs that a unit of energy buys on the two hops."
    ),
    "Throughput": (
        "Unless a question gives a direct link, there is none, and "
        r"$\mathrm{SNR}_j = \min(\gamma_1 P_{1,j}, \gamma_2 P_{2,j})$. Unless it gives a bandwidth "
        "(see “Real units”), the throughput is "
        r"$C = \tfrac12 \sum_j \log_2(1 + \mathrm{SNR}_j)$ bits."
    ),
    "Constraints": (
        r"Energy causality in phase $j$, or $\mathrm{EC}_j$, is "
        r"$\sum_{k \le j} P_{1,k} \le P_{1,0} + \beta \sum_{k<j} P_{2,k}$. "
        r"The relay’s budget is $\sum_j P_{2,j} \le P_{2,0}$. A constraint is tight if its two "
        "sides are equal, and slack if it has room to spare."
    ),
    "Shorthand": (
        r"$\gamma = \gamma_1/\gamma_2$, and the loop gain is $r = \beta\gamma$. On the relay’s "
        r"scale, the source’s energy is multiplied by $\gamma$. So the nodes start with "
        r"$a = \gamma P_{1,0}$ and $E = P_{2,0}$."
    ),
    "Matched hops": (
        r"The hops are matched when the relay sends the forwarding power $p_j = \gamma P_{1,j}$. "
        r"Then $\mathrm{SNR}_j = \gamma_2 p_j$. Whatever more it sends is a supplement. In the "
        r"equal split, every $p_j$ is $E/N$. If the source sends more than the relay matches, "
        "the forwarding power is just $P_{2,j}$."
    ),
    "Tidy schedules": (
        r"A tidy schedule has matched hops, apart from a supplement $\alpha \ge 0$ in phase 1, and "
        r"spends the whole budget: $\alpha + \sum_j p_j = E$. With no direct link, one optimal "
        "schedule is tidy, and “the optimum” means that one."
    ),
    "The battery": (
        "On the relay’s scale, the source starts phase $j$ with $b_j$. So $b_1 = a$, "
        r"$b_{j+1} = b_j - p_j + rP_{2,j}$, and $\mathrm{EC}_j$ is $p_j \le b_j$. The source "
        "empties its battery if $p_j = b_j$."
    ),
    "Shapes": (
        "A plateau is a run of phases with equal forwarding powers. For $r > 1$, the ramp is the "
        "run of first phases in which the source empties its battery. For $r < 1$, the tail is the "
        "run of last phases, from phase 2 on, in which it does so."
    ),
    "Prices": (
        r"The marginal value $m(p) = 1/(1/\gamma_2 + p)$ is the slope of $\ln(1 + \gamma_2 p)$. "
        "A constraint’s price is the rate at which loosening it raises the greatest "
        r"$\sum_j \ln(1 + \mathrm{SNR}_j)$. No price is negative, and a slack constraint has "
        "the price 0."
    ),
    "Real units": (
        "With a bandwidth of $B$ hertz and slots of $T$ seconds, each $P$ is an energy in joules, "
        r"and the throughput is $C = BT \sum_j \log_2(1 + \mathrm{SNR}_j)$ bits. Hop $i$ has the "
        "power gain $|h_i|^2$ in either direction, antennas included. Its SNR is the received "
        "power over the noise $N_0 B$, where $N_0$ is the thermal density times the noise figure "
        r"(as a ratio). A linear harvester keeps the share $\eta$ of its input, so "
        r"$\beta = \eta |h_1|^2$."
    ),
    "Decibels": (
        r"A ratio $x$ is $10 \log_{10} x$ dB. An antenna’s gain in dB is written dBi, and a "
        "power’s ratio to 1 mW is written dBm."
    ),
    "Sources": "In a question, “the paper” is Huang and Ansari (2014). OPT is its algorithm.",
}
