import { join } from 'node:path';
import { explain } from '../../commands/explain.ts';
import { EXIT } from '../../core/errors.ts';
import type { Explained } from '../../core/explain/explained.ts';
import { listed } from '../../core/text.ts';
import { writeWhole } from '../../files/write.ts';
import { explainMarkdown, renderExplained } from '../../render/explain-formats.ts';
import { toJson } from '../../render/json.ts';
import { openOutput } from '../../store/reports.ts';
import { print, screenOf } from '../host.ts';
import { inRun, type Session } from '../session.ts';

async function treemaps({ contracts, profile, strategy }: Explained): Promise<[string, Buffer][]> {
  const { drawTreemap } = await import('../../render/chart/treemap.ts');
  return contracts.map((explanation) => [
    `treemap-${explanation.path.replace(/\W+/g, '-')}.png`,
    drawTreemap(explanation, `${profile} profile, inlining-strategy ${strategy}`),
  ]);
}

export async function run(session: Session): Promise<number> {
  const { host, options, messenger } = session;
  await openOutput(options.out);
  // No test is run, so snforge need not be installed.
  const explained = await inRun({ ...session, options: { ...options, sizeOnly: true } }, explain);

  const files = new Map<string, string | Buffer>([
    ['explain.json', toJson(explained)],
    ['explain.md', explainMarkdown(explained)],
    ...(options.chart ? await treemaps(explained) : []),
  ]);
  for (const [name, content] of files) await writeWhole(join(options.out, name), content);
  await print(host, renderExplained(explained, options.format, screenOf(host.stdout, host.env)));
  messenger.say('progress', `Saved ${listed([...files.keys()])} in ${options.out}`);
  return EXIT.done;
}
