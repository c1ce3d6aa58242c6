import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openTool } from '../../src/toolchain/open-tool.ts';
import { scratch, writeFiles } from './case.ts';

export function writeScript(path, body) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `#!/bin/sh\n${body}\n`);
  chmodSync(path, 0o755);
  return path;
}

/** A home folder with a project in it, and no tool but the mocks that a test puts there. */
export function openMachine() {
  const root = scratch();
  const project = join(root, 'work/repo/contracts');
  mkdirSync(project, { recursive: true });
  const env = {
    HOME: join(root, 'home'),
    PATH: ['home/.asdf/shims', 'shims', 'bin'].map((folder) => join(root, folder)).join(':'),
    SCARB_TUNE_CACHE: join(root, 'cache'),
  };
  const controls = { signal: new AbortController().signal, timeoutSeconds: 60 };
  return {
    root,
    project,
    env,
    write: (files) => writeFiles(root, files),
    pin: (text) => writeFiles(project, { '.tool-versions': text }),
    script: (path, body) => writeScript(join(root, path), body),
    /** A mock that tells its version, and logs the call in `calls`. */
    tool: (path, version) =>
      writeScript(
        join(root, path),
        `echo "$*" >>'${root}/calls'; echo ${path.split('/').at(-1)} ${version}`,
      ),
    open: (program, more = {}) => openTool(program, project, { ...env, ...more }, controls),
  };
}
