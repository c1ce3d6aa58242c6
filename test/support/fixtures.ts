import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EXAMPLE, stage } from '../../bench/stage.ts';
import { digest } from '../replay/call.ts';

export const FIXTURES = join(import.meta.dirname, '../fixtures');

/** The toolchains that are on record: for each Scarb, its snforge. */
export const TOOLCHAINS = { '2.20.1': '0.63.0', '2.15.1': '0.55.0', '2.13.1': '0.55.0' };

const folderOf = (fixture) =>
  fixture === 'example' ? EXAMPLE : join(FIXTURES, 'projects', fixture);

const sourcesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => pattern.test(name) && !name.startsWith('target/'))
    .sort()
    .map((name) => join(folder, name));

export const sourceDigest = (fixture) =>
  digest(
    Buffer.concat(
      sourcesIn(folderOf(fixture), /\.(cairo|toml|txt)$/).map((path) => readFileSync(path)),
    ),
  );

/** A copy of a fixture that asks for this version of snforge_std. */
export function stageFixture(fixture, project, snforge) {
  stage(folderOf(fixture), project);
  for (const path of sourcesIn(project, /Scarb\.toml$/)) {
    const std = `snforge_std = "${snforge}"`;
    writeFileSync(path, readFileSync(path, 'utf8').replace(/snforge_std = "[\d.]+"/, std));
  }
  return project;
}
