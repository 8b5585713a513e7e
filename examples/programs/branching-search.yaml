# The epidemic threshold of a branching process, which is exactly R0 = 1.
model: ./branching.yaml
search: { between: [0.5, 1.4], tolerance: 0.005 }
