import { join, posix } from 'node:path';
import ts from 'typescript';
import { executorOf } from './executor.js';

/** The program is that of `tsc` at the root, but only the files of the projects asked for are checked. */
export const { alone, together } = executorOf((root) => {
  const config = ts.getParsedCommandLineOfConfigFile(join(root, 'tsconfig.json'), undefined, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic({ messageText }) {
      throw new Error(ts.flattenDiagnosticMessageText(messageText, '\n'));
    },
  });
  const program = ts.createProgram(config.fileNames, config.options);
  const formatHost = {
    getCanonicalFileName: (name) => name,
    getCurrentDirectory: () => root,
    getNewLine: () => '\n',
  };
  return (paths) => {
    // TypeScript writes paths with forward slashes on every system.
    const folders = paths.map((path) => posix.join(root.replaceAll('\\', '/'), path, '/'));
    const files = program
      .getSourceFiles()
      .filter(({ fileName }) => folders.some((folder) => fileName.startsWith(folder)));
    const errors = [
      ...ts.getConfigFileParsingDiagnostics(config),
      ...program.getOptionsDiagnostics(),
      ...program.getGlobalDiagnostics(),
      ...files.flatMap((file) => program.getSyntacticDiagnostics(file)),
      ...files.flatMap((file) => program.getSemanticDiagnostics(file)),
    ];
    return {
      success: errors.length === 0,
      terminalOutput: ts.formatDiagnostics(errors, formatHost),
    };
  };
});
