import { execaSync } from 'execa';
import { openCase, scratch } from './case.ts';

/** Nothing of the user's own git settings is read. */
export const GIT_ENV = { GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };
const SETTINGS = ['user.name=test', 'user.email=test@example.com', 'protocol.file.allow=always'];

export function openRepository(root) {
  const git = (...args) =>
    execaSync('git', [...SETTINGS.flatMap((setting) => ['-c', setting]), ...args], {
      cwd: root,
      env: GIT_ENV,
    }).stdout;
  git('init', '--initial-branch=main');
  git('config', 'uploadpack.allowFilter', 'true');
  git('config', 'uploadpack.allowAnySHA1InWant', 'true');
  return {
    root,
    git,
    commit(subject) {
      git('add', '--all');
      git('commit', '--allow-empty', '-m', subject);
      return git('rev-parse', 'HEAD');
    },
    /** A clone of one commit, as actions/checkout makes it. */
    shallowClone(commit, ...flags) {
      const clone = openRepository(scratch());
      clone.git('remote', 'add', 'origin', `file://${root}`);
      clone.git('fetch', '--no-tags', '--depth=1', ...flags, 'origin', commit);
      return clone;
    },
  };
}

/** A fixture in the folder `project` of a repository, committed on main. */
export function committed(fixture, prepare = () => {}) {
  const c = openCase(fixture);
  const repository = openRepository(c.base);
  c.write({ '.gitignore': 'target\n' });
  prepare(c);
  repository.commit('First');
  const gate = async (line, options) => {
    const result = await c.tune(`check ${line} --format json`, options);
    if (JSON.parse(result.stdout).error) throw new Error(result.stderr);
    return { ...JSON.parse(result.stdout), exitCode: result.exitCode };
  };
  return { ...c, ...repository, gate };
}
