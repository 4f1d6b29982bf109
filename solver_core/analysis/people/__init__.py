"""What a network does for the people who live near it. None of this needs a demand, or a solve.

`travel` finds the minutes between places, and `coverage` how near each is to service. `access` puts the two together
for one scenario, and `fairness` sets an alternative against the baseline, group by group.
"""
