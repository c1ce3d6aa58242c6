import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

/** A folder may import from the layers below its own, and from no other folder. */
const LAYERS = [
  ['cli'],
  ['sweep', 'config', 'store', 'render'],
  ['toolchain'],
  ['sandbox', 'process'],
  ['files'],
  ['core'],
];

const oneWayImports = LAYERS.flatMap((layer, depth) =>
  layer.map((folder) => {
    const barred = [...LAYERS.slice(0, depth + 1).flat(), 'test', 'bench'].filter(
      (other) => other !== folder,
    );
    const patterns = [{ regex: `^(\\.\\./)+(${barred.join('|')})/`, message: 'Import downwards.' }];
    if (folder === 'core') patterns.push({ regex: '^node:', message: 'core/ does no I/O.' });
    return {
      files: [`src/${folder}/**`],
      rules: { 'no-restricted-imports': ['error', { patterns }] },
    };
  }),
);

const processState = ['argv', 'env', 'cwd', 'stdout', 'stderr', 'exit', 'exitCode', 'on', 'pid'];

export default defineConfig(
  { ignores: ['dist', 'test/recording'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ['src/**'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/switch-exhaustiveness-check': 'error',
      'no-console': 'error',
    },
  },
  {
    files: ['src/*/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...processState.map((property) => ({
          object: 'process',
          property,
          message: 'Only bin.ts reads process state.',
        })),
      ],
    },
  },
  oneWayImports,
);
