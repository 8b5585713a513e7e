# Infection races vaccination (Neves, figure 1.8). Under a second.
model: compartments
definition: siv
