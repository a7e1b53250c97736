// After a build: removes from dist what was compiled from a source that is gone. Emptying dist beforehand would pull
// it from under a daemon that runs from this folder, and leave nothing if the build failed.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

for (const name of readdirSync('dist', { recursive: true })) {
  if (!existsSync(name.replace(/\.(js|d\.ts)$/, '.ts'))) rmSync(join('dist', name), { recursive: true, force: true });
}
