import { join } from 'node:path';
import { OUTPUT_FILES, type Report, REPORT_FORMAT, reportSchema } from '../core/report.ts';
import { LONGEST_TEXT } from '../files/read.ts';
import { requireWritable, writeWhole } from '../files/write.ts';
import { readStored } from './json.ts';

export const readReport = (path: string): Promise<Report> =>
  readStored(path, {
    name: 'report',
    format: REPORT_FORMAT,
    limit: LONGEST_TEXT,
    schema: reportSchema,
    fix: 'Pass a report.json as a sweep wrote it.',
  });

/** Done before the run, which should not end in a failed write. */
export async function openOutput(out: string): Promise<void> {
  await requireWritable(out, 'Choose another folder with --out.');
  await writeWhole(
    join(out, OUTPUT_FILES.mark),
    'The reports and logs here are written by scarb-tune.\n',
  );
}
