import { stripVTControlCharacters } from 'node:util';

const WARNING = /libfunc `(\w+)` is not allowed in the libfuncs list .*\n +--> contract: (\w+)/g;

/** By the name of each contract that a build has warned of, the libfunc that is not allowed. */
export const unlistedLibfuncs = (output: string): Map<string, string> =>
  new Map(
    [...stripVTControlCharacters(output).matchAll(WARNING)].map(
      ([, libfunc = '', contract = '']) => [contract, libfunc],
    ),
  );
