"""How few links buy the benefit of control: `frontier --model flow`, judged on many fresh trials."""

import argparse

from measuring import print_machine, print_table

from designer import allocate, compare, frontier, read_network

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cyber", default="sample:germany-backbone")
    parser.add_argument("--physical", default="sample:germany-grid")
    parser.add_argument("--centres", nargs="*", default=["Koeln", "Berlin", "Hannover", "Stuttgart"])
    parser.add_argument("--trials", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    pair, rules = (
        map(read_network, (given.cyber, given.physical)),
        {"model": "flow", "centres": given.centres},
    )
    found = frontier(*pair, trials=1, seed=given.seed, **rules)
    plans = [point.plan for point in (*found.plans, *found.strategies)]
    plans.append(allocate(plans[0].cyber, plans[0].physical, k=2, name="regular at k = 2"))
    rows = {row.name: row for row in compare(plans, trials=given.trials, seed=12345, **rules).ranking}
    print_machine()
    first = rows[plans[0].name]
    print(
        f"No control serves {first.no_control.value:.3f}, and ideal control "
        f"{first.ideal_control.value:.3f}.\n"
    )
    print_table(
        ["Plan", "Links", "km", "Share served", "Of gap", "Worst 5%"],
        (
            [
                *(
                    row.name,
                    f"{row.costs.links:,}",
                    f"{row.costs.kilometres or 0:,.0f}",
                    f"{row.served.value:.3f}",
                ),
                "{:.1%} ({:.1%} to {:.1%})".format(row.share_of_gap.value, *row.share_of_gap.interval),
                f"{row.worst_5_percent:.3f}",
            ]
            for row in (rows[plan.name] for plan in plans)
        ),
    )
