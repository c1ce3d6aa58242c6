import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { artifactFiles } from '../scarb/artifacts.ts';

const NAME =
  /"debug_name":"([\w:]+?)(?:__snforge_internal_fuzzer_generated)?__snforge_internal_test_generated"/g;
const OVERLAP = 2000;

/** The tests in a test build. Its programs can be huge, so they are scanned and not parsed. */
export async function testNames(folder: string): Promise<string[]> {
  const names = new Set<string>();
  for (const file of artifactFiles(folder).filter((name) => name.endsWith('.test.sierra.json'))) {
    let text = '';
    for await (const chunk of createReadStream(join(folder, file), 'latin1')) {
      text = text.slice(-OVERLAP) + (chunk as string);
      for (const [, name = ''] of text.matchAll(NAME)) names.add(name);
    }
  }
  return [...names].sort();
}
