// The rule by which dependency-cruiser finds import circles, within a project or across several.
export default {
  forbidden: [{ name: 'no-circle', severity: 'error', from: {}, to: { circular: true } }],
  options: {
    // Imports of types count too, although the compiler removes them.
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    // One project reaches the source of another through the `exports` of its package.json.
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'default'] },
  },
};
