// The module that every thread loads. It binds the worker's and the coordinator's tasks to the models.
import { estimationTask } from '@episweep/coordinator/estimation-task';
import { auditedSimulator } from '@episweep/plugins/audit';
import { programSimulator } from '@episweep/plugins/program/audit';
import { simulationTask, simulatorLoader } from '@episweep/worker/simulation-task';
import { catalogue } from './catalogue.js';

const load: ReturnType<typeof simulatorLoader> = simulatorLoader(catalogue, (module) =>
  module.isProgram ? programSimulator(module) : auditedSimulator(module),
);

export default simulationTask(load);
export const estimate: ReturnType<typeof estimationTask> = estimationTask(
  (source) => load(source).model,
);
