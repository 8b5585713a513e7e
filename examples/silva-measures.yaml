# The degree distribution p, the neighbours' mean degree knn and the clustering against the degree
# k, in the degrees table, for three of Silva's networks at his sizes. The Barabási-Albert graph has
# p ~ k^-3. The other two are uncorrelated, so knn and the clustering are flat, at <k^2>/<k> and at
# his equation 2.22. The caption of figure 4.4 gives no gamma, so 2.75 is ours.
model: network-measures
cases:
  - { network: barabasi-albert, nodes: 100000, links: 3 } # figure 2.5
  - { network: erdos-renyi, nodes: 10000, degree: 999.9 } # figure 2.9: each pair is linked with probability 0.1
  - { network: ucm, nodes: 1000000, gamma: 2.75 } # figure 4.4
