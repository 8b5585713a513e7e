# The exposed peak before the infected (Neves, figure 1.6), on days 29.6 and 34.3. As in the output
# of his program, one in 1,000 starts infected; his figure shows shares of that population. His
# peaks differ from these by up to 0.4%, because the inner stages of his Runge-Kutta step swap the
# slopes of E and I.
model: compartments
definition: seir
parameters: { duration: 80 }
