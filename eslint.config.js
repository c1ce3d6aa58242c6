import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

/** A folder may import from the layers below its own, and from no other folder. */
const LAYERS = [
  ['cli'],
  ['api'],
  ['commands'],
  ['config', 'store', 'render'],
  ['measure'],
  ['sandbox'],
  ['toolchain'],
  ['process'],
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
    if (depth < 4) patterns.push({ regex: '/shortcuts/', message: 'No command knows a shortcut.' });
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
          message: 'Only bin.ts and index.ts read process state.',
        })),
      ],
    },
  },
  oneWayImports,
  {
    // A shortcut's folder can be deleted with the lines of shortcuts/all.ts that list it.
    files: ['src/measure/**'],
    ignores: ['src/measure/shortcuts/all.ts'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [{ regex: 'shortcuts/(?!(all|shortcut)\\.ts)', message: 'List it in all.ts.' }],
        },
      ],
    },
  },
  {
    files: ['src/measure/build/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^\\.\\./(tests/|measurer/|run\\.ts|shortcuts/(?!shortcut\\.ts))',
              message: 'Building knows nothing of tests, or of any one shortcut.',
            },
          ],
        },
      ],
    },
  },
);
