# The exposed peak before the infected (Neves, figure 1.6). Under a second.
model: compartments
definition: seir
