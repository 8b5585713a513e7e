// The list of all kinds of analysis, by their keys under `analysis`.
import type { Campaign, Conflict } from '@episweep/campaign';
import { collapseAnalysis } from '../collapse/analysis.js';
import { indicesAnalysis } from '../design/indices.js';
import { scalingAnalysis } from '../scaling/analysis.js';
import type { StudyKind } from '../study.js';
import type { Analysis, AnalysisKind } from './analysis.js';

const ANALYSIS_KINDS: Readonly<Record<string, AnalysisKind<never>>> = {
  scaling: scalingAnalysis,
  collapse: collapseAnalysis,
};

/** The analyses that a campaign asks for, by their keys. */
export function analysesOf(campaign: Campaign, study: StudyKind): Map<string, Analysis> {
  const { spec, model } = campaign;
  const analyses = new Map(
    Object.entries(ANALYSIS_KINDS)
      .filter(([key]) => spec.analysis[key] && !Object.hasOwn(model.analysis, key))
      .map(([key, kind]) => [key, kind(campaign, study, spec.analysis[key] as never)]),
  );
  if (spec.design?.indices) analyses.set('indices', indicesAnalysis(campaign, study, spec.design));
  return analyses;
}

/** Finds an analysis that the campaign asks for and its points cannot give. */
export function findAnalysisConflict(campaign: Campaign, study: StudyKind): Conflict | undefined {
  for (const [key, analysis] of analysesOf(campaign, study)) {
    const taken = Object.keys(analysis.tables).find((name) => name in campaign.model.tables);
    const cause = taken
      ? `${key} writes the table ${taken}, and the model has its own table of that name`
      : (findDesignConflict(campaign, key) ?? analysis.findConflict());
    if (cause) return { key, cause };
  }
  return undefined;
}

/** A fit is over points that differ in one parameter alone, and the samples of a design differ in all. */
function findDesignConflict({ spec }: Campaign, key: string): string | undefined {
  const sampled = Object.keys(spec.design?.ranges ?? {});
  const { over = '' } = (spec.analysis[key] ?? {}) as { over?: string };
  return sampled.length > 1 && sampled.includes(over)
    ? `${key} cannot be over ${over}, which the design samples together with other parameters. List its values under "parameters".`
    : undefined;
}
