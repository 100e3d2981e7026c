"""What every question takes as known. Exams and the Practice page both print it."""

FORMULA_SHEET = {
    "The link": (
        "In each of $N$ phases, the source sends with the power $P_{1,j}$, and then the relay with "
        "$P_{2,j}$. They start with the energies $P_{1,0}$ and $P_{2,0}$. The source harvests "
        r"$\beta P_{2,j}$ in phase $j$. Unless a question says otherwise, there is no direct "
        "link, and the bandwidth is $B = 1$."
    ),
    "Throughput": (
        r"$C = (B/2) \sum_j \log_2(1 + \mathrm{SNR}_j)$ bits, where "
        r"$\mathrm{SNR}_j = \min(\gamma_1 P_{1,j}, \gamma_2 P_{2,j})$."
    ),
    "Constraints": (
        r"Energy causality in phase $j$, or $\mathrm{EC}_j$, is "
        r"$\sum_{k \le j} P_{1,k} \le P_{1,0} + \beta \sum_{k<j} P_{2,k}$. "
        r"The relay’s budget is $\sum_j P_{2,j} \le P_{2,0}$."
    ),
    "Shorthand": (
        r"$\gamma = \gamma_1/\gamma_2$. The loop gain is $r = \beta\gamma$. On the relay’s scale, "
        r"the two energies are $a = \gamma P_{1,0}$ and $E = P_{2,0}$."
    ),
    "Tidy schedules": (
        r"The hops are matched at the forwarding power $p_j = \gamma P_{1,j}$, so that "
        r"$\mathrm{SNR}_j = \gamma_2 p_j$. The relay sends $p_j$, and in phase 1 adds a supplement "
        r"$\alpha \ge 0$. It spends its whole budget: $\alpha + \sum_j p_j = E$."
    ),
    "The battery": (
        r"$b_j$ is $\gamma$ times the source’s energy at the start of phase $j$. In a tidy "
        r"schedule $b_1 = a$, $b_{j+1} = b_j - p_j + rP_{2,j}$, and $\mathrm{EC}_j$ is "
        r"$p_j \le b_j$."
    ),
    "Marginal value": (
        r"$m(p) = 1/(1/\gamma_2 + p)$ is the slope of $\ln(1 + \gamma_2 p)$. Prices are counted in "
        "these units."
    ),
    "Sources": "In a question, “the paper” is Huang and Ansari (2014). OPT is its algorithm.",
}
