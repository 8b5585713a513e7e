// npm runs this to build dist/ before it packs a checkout, or installs one from a git URL.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import process from 'node:process';

// In a global install, npm's settings would send the build tools to the global folder too.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(global|prefix|location|install.links|dry.run)/i.test(name),
  ),
);
const run = (command) => execSync(command, { env, stdio: 'inherit' });

const isInstalled = existsSync('node_modules/tsx') && existsSync('node_modules/@episweep/model');
if (!isInstalled) run('npm install --no-save --include=dev --ignore-scripts --loglevel=error');
run('npm run --silent build');
