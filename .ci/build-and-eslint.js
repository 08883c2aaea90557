// Does what `npm run build` and `eslint .` do. Each would work out every type for itself; here they share one compiler.
import { ESLint } from 'eslint';
import ts from 'typescript';
import eslintConfig from '../eslint.config.js';
import { build } from '../scripts/ready.js';

function exitOn(diagnostics) {
  if (diagnostics.length === 0) return;
  console.error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  process.exit(1);
}

const tsconfig = ts.getParsedCommandLineOfConfigFile(ts.sys.resolvePath('tsconfig.json'), undefined, {
  ...ts.sys,
  onUnRecoverableConfigFileDiagnostic: (diagnostic) => exitOn([diagnostic]),
});
const program = ts.createProgram({
  rootNames: tsconfig.fileNames,
  options: tsconfig.options,
  configFileParsingDiagnostics: ts.getConfigFileParsingDiagnostics(tsconfig),
});

build(() => {
  exitOn(ts.getPreEmitDiagnostics(program));
  exitOn(program.emit().diagnostics);
});

// Wherever the configuration names a tsconfig.json, ESLint gets the program instead.
const overrideConfig = eslintConfig.map((config) => {
  const { project, ...others } = config.languageOptions?.parserOptions ?? {};
  const parserOptions = { ...others, programs: [program] };
  return project ? { ...config, languageOptions: { ...config.languageOptions, parserOptions } } : config;
});
const eslint = new ESLint({ overrideConfigFile: true, overrideConfig });
const results = await eslint.lintFiles('.');
console.log((await eslint.loadFormatter()).format(results) || `ESLint passed ${results.length} files.`);
if (results.some(({ errorCount }) => errorCount > 0)) process.exitCode = 1;
