# Gives the workers a model of your own. They never take code from the coordinator.
- op: add
  path: /spec/template/spec/containers/0/args/-
  value: --model=/campaign/model.ts
