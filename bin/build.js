// `npm run build`, which npm also runs to install from a git URL.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

const COMPILER = 'node_modules/typescript/bin/tsc';

if (!existsSync(COMPILER)) {
  // For a global install from git, npm leaves out the development dependencies and links to a folder that it removes.
  console.error(
    process.env.npm_config_global === 'true'
      ? 'turnwise: npm cannot build a package while it installs it globally. Pack it first:\n' +
          '  npm install -g "$(npm pack --silent GIT_URL)"'
      : 'turnwise: the build needs the development dependencies. Run `npm ci --include=dev`.',
  );
  process.exit(1);
}
process.exitCode = spawnSync(process.execPath, [COMPILER], { stdio: 'inherit' }).status ?? 1;

// What was compiled from a source that is gone. Emptying dist first would pull it from under a running daemon.
for (const name of readdirSync('dist', { recursive: true })) {
  if (!existsSync(name.replace(/\.(js|d\.ts)$/, '.ts'))) rmSync(join('dist', name), { recursive: true, force: true });
}
