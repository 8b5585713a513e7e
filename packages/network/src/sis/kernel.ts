// The compiled kernel of SIS with diffusion. assembly/contagion.ts explains its method.
import { Kernel } from '@episweep/model';
import { WASM } from '../generated/contagion.js';

/** What assembly/contagion.ts exports. Each function is described where it is defined. */
export interface SisKernel {
  addClass(list: number, nodeCount: number, largestDegree: number, d: number, rate: number): void;
  setSource(node: number): void;
  infect(node: number): void;
  infectedCount(): number;
  infectedIn(classIndex: number): number;
  stepTime(): number;
  applyPlan(): void;
  draw(duration: number): number;
  pickNodes(start: number, end: number): void;
  pickLinks(start: number, end: number): void;
  pickTargets(start: number, end: number): void;
  play(start: number, end: number): number;
}

export const SIS_KERNEL: Kernel<SisKernel> = new Kernel(WASM);
