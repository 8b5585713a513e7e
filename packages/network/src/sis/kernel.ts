// The compiled kernel of SIS with diffusion. assembly/contagion.ts explains its method.
import { Kernel } from '@episweep/model';
import { WASM } from '../generated/contagion.js';
import type { SharedGraph } from './look-up.js';

/** What assembly/contagion.ts exports. Each function is described where it is defined. */
export interface SisKernel {
  addClass(
    firstPlace: number,
    nodeCount: number,
    linkChoices: number,
    healing: number,
    swapping: number,
    infecting: number,
  ): number;
  setCopy(offsets: number, targets: number, aliases: number): void;
  infect(node: number): void;
  infectedCount(): number;
  infectedIn(classIndex: number): number;
  stepTime(): number;
  applyPlan(): void;
  run(duration: number, batches: number): number;
}

/** The graph of the kernel that is running on this thread, if the kernel has no copy of it. */
export const running: { graph?: SharedGraph } = {};

export const SIS_KERNEL: Kernel<SisKernel> = new Kernel(WASM, {
  linksBefore: (node) => (running.graph as SharedGraph).linksBefore(node),
  targetOf: (link, aliasBits) => (running.graph as SharedGraph).targetOf(link, aliasBits),
  readOffsets: (steps) => (running.graph as SharedGraph).readOffsets(steps),
  readTargets: (steps) => (running.graph as SharedGraph).readTargets(steps),
});
