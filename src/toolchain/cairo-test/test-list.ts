import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { parseArtifact } from '../scarb/artifacts.ts';
import { scanProgram } from '../snforge/program-scan.ts';
import { cheatcodesIn, PROGRAM, type TestList } from '../snforge/test-program.ts';

/** The file that names a target's tests for cairo-test. */
export const TEST_LIST = '.test.json';

const listSchema = z.looseObject({
  named_tests: z.array(z.tuple([z.string(), z.looseObject({ ignored: z.boolean() })])),
});

/** Ids have 64 bits, more than a parsed number keeps, so they pass through as marked text. */
const MARK = 'scarb-tune-number:';

function readList(file: string): z.infer<typeof listSchema> {
  const text = readFileSync(file, 'utf8').replace(/"(?:[^"\\]|\\.)*"|(\d{16,})/g, (token, id) =>
    id ? `"${MARK}${token}"` : token,
  );
  return parseArtifact(text, listSchema, basename(file));
}

/** The list does not say which function a test is, so each counts as reaching every cheatcode. */
export async function readTestList(folder: string, file: string): Promise<TestList> {
  const path = join(folder, file);
  const program = await scanProgram(path.slice(0, -TEST_LIST.length) + PROGRAM);
  const cheatcodes = cheatcodesIn(program.functions);
  return {
    file,
    tests: readList(path).named_tests.map(([name, { ignored }]) => ({
      name,
      cheatcodes,
      ignored,
      strings: () => new Set<string>(),
    })),
    copyTo: (to, keeps) => copyWithListed(path, to, keeps),
  };
}

/** cairo-test takes one filter and no `--exact` or `--skip`, so tests are picked in its list. */
function copyWithListed(from: string, to: string, keeps: (name: string) => boolean): void {
  const list = readList(from);
  const text = JSON.stringify({
    ...list,
    named_tests: list.named_tests.filter(([name]) => keeps(name)),
  });
  writeFileSync(to, text.replace(new RegExp(`"${MARK}(\\d+)"`, 'g'), '$1'));
}
