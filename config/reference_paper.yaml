# The paper's Table I as printed, at its full length, in results/reference/paper: 8.5 million steps of 5000 ions.
# The state is the one where the paper's Table II is furthest below the campaign.
name: reference/paper
protocol: paper
ranks: 2
points:
  - {gamma: 175, t_run: 83886.08}
