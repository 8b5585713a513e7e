// Usage: npm run bench [-- NAME ...]. Prints a table for each benchmark; fails if a target is missed.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { asymptotic, asymptoticErrors } from './asymptotic.js';
import { cluster } from './cluster.js';
import { collapse } from './collapse.js';
import { compartments } from './compartments.js';
import { contagion } from './contagion.js';
import { coordination } from './coordination.js';
import { definitions } from './definitions.js';
import { designs } from './designs.js';
import { distributions } from './distributions.js';
import { fit } from './fit.js';
import { largeNetwork } from './large-network.js';
import type { Benchmark } from './measure.js';
import { metapopulation } from './metapopulation.js';
import { overhead } from './overhead.js';
import { percolation } from './percolation.js';
import { forecasts, planning } from './planning.js';
import { precision } from './precision.js';
import { programs } from './programs.js';
import { spreading } from './spreading.js';
import { threads } from './threads.js';
import { threshold, thresholdErrors } from './threshold.js';

const BENCHMARKS: Record<string, Benchmark> = {
  spreading,
  asymptotic,
  'asymptotic-errors': asymptoticErrors,
  percolation,
  contagion,
  threshold,
  'threshold-errors': thresholdErrors,
  definitions,
  metapopulation,
  'large-network': largeNetwork,
  compartments,
  fit,
  precision,
  collapse,
  designs,
  distributions,
  threads,
  planning,
  forecasts,
  overhead,
  programs,
  coordination,
  cluster,
};

const names: string[] = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
if (names.some((name) => !Object.hasOwn(BENCHMARKS, name))) {
  console.error(`The benchmarks are ${Object.keys(BENCHMARKS).join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of names) {
  const dir = mkdtempSync(join(tmpdir(), 'episweep-bench-'));
  try {
    console.log(`\n| ${name} | measured | target |\n| --- | --- | --- |`);
    for (const { name: label, value, target } of await BENCHMARKS[name](dir)) {
      const missed = target?.met === false;
      console.log(`| ${label} | ${value} | ${target?.text ?? ''}${missed ? ' (MISSED)' : ''} |`);
      if (missed) process.exitCode = 1;
    }
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}
