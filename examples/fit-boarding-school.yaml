# What were beta and gamma in the influenza outbreak of 1978 at an English boarding school?
# The data are from "Influenza in a boarding school", British Medical Journal, 4 March 1978, as tabulated
# in the R package outbreaks. Least squares give beta = 1.669, gamma = 0.4435 and r0 = 3.76.
# With --set noise=poisson, the fit warns that the counts scatter more than that noise allows.
model: compartments
definition: sir
parameters: { N0: 763, I0: 1 }
fit:
  data: fit-boarding-school.csv
  observe: { in_bed: I }
  free: { beta: [0.17, 17], gamma: [0.044, 4.4] }
