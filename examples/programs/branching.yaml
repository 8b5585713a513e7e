# Describes branching.py.
command: [python3, branching.py, '{r0}', '{generations}', '{seed}', '{replicas}']
parameters:
  r0: { type: real, min: 0, max: 10, description: Mean cases that one case causes }
  generations: { type: integer, min: 1, max: 30, default: 9, description: Generations to follow }
columns:
  survival: The chance to last, over that at the critical point
  duration: Generations that had cases
transition: { control: r0, crossing: survival, level: 1, way: rising }
replicas_per_call: 2000 # Python takes far longer to start than one of these replicas.
