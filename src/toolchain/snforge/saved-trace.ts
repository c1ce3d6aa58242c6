import { existsSync, rmSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { z } from 'zod';
import type { TracedCall } from '../../core/gas-report/traced-call.ts';
import { count } from '../../core/measurement.ts';
import { LONGEST_TEXT, readBytes } from '../../files/read.ts';
import { parseArtifact } from '../scarb/artifacts.ts';

/** Where `--save-trace-data` writes, in each tested package. */
export const TRACE_FOLDER = 'snfoundry_trace';

const LONGEST_FILE_NAME = 255;
const STEPS = '"vm_trace":';
const [ZERO = 0, NINE = 0, COLON, END_OF_STEP] = Buffer.from('09:}');

const callSchema = z.object({
  entry_point: z.object({
    class_hash: z.string().nullish(),
    entry_point_selector: z.string(),
    contract_name: z.string().nullish(),
    function_name: z.string().nullish(),
    events_summary: z.array(z.object({ keys_len: count, data_len: count })).nullish(),
  }),
  used_execution_resources: z.object({
    gas_consumed: count.nullish(),
    syscall_counter: z
      .record(z.string(), z.object({ call_count: count, linear_factor: count }))
      .nullish(),
  }),
  cairo_execution_info: z
    .object({
      source_sierra_path: z.string(),
      casm_level_info: z.object({ vm_trace: z.tuple([count, count]) }),
    })
    .nullish(),
  get nested_calls() {
    return z.array(
      z.union([z.object({ EntryPointCall: callSchema }), z.literal('DeployWithoutConstructor')]),
    );
  },
});

/** Steps are nearly all of a trace. In the text that is parsed, each list of them is only its two ends in `bytes`. */
function withoutSteps(bytes: Buffer): string {
  const pieces: string[] = [];
  let done = 0;
  for (let at; (at = bytes.indexOf(STEPS, done)) >= 0;) {
    const start = at + STEPS.length;
    const end = bytes.indexOf(']', start) + 1 || bytes.length;
    pieces.push(bytes.toString('utf8', done, start), `[${start},${end}]`);
    done = end;
  }
  return pieces.join('') + bytes.toString('utf8', done);
}

/** Reads a list of `{"pc":1,"ap":2,"fp":3}` without making an object of each. The code starts at pc 1. */
function visitSteps(list: Buffer, visit: (offset: number, frame: number) => void): void {
  let [pc, field, value] = [0, 0, 0];
  for (const byte of list) {
    if (byte >= ZERO && byte <= NINE) value = value * 10 + byte - ZERO;
    else if (byte === COLON) {
      if (field === 1) pc = value;
      field += 1;
      value = 0;
    } else if (byte === END_OF_STEP) {
      visit(pc - 1, value);
      field = 0;
    }
  }
}

const EMPTY_CONSTRUCTOR: TracedCall = {
  contract: undefined,
  entryPoint: 'constructor',
  classFile: undefined,
  isEmpty: true,
  codeGas: 0,
  syscalls: {},
  events: [],
  callees: [],
  eachStep: () => undefined,
};

function callOf(saved: z.infer<typeof callSchema>, bytes: Buffer): TracedCall {
  const { entry_point: entry, used_execution_resources: used, cairo_execution_info: info } = saved;
  const [start, end] = info?.casm_level_info.vm_trace ?? [0, 0];
  return {
    contract: entry.contract_name ?? undefined,
    entryPoint: entry.function_name ?? entry.entry_point_selector,
    classFile: info ? basename(info.source_sierra_path) : undefined,
    isEmpty: !entry.class_hash,
    codeGas: used.gas_consumed ?? 0,
    syscalls: Object.fromEntries(
      Object.entries(used.syscall_counter ?? {}).map(([name, use]) => [
        name,
        { count: use.call_count, felts: use.linear_factor },
      ]),
    ),
    events: (entry.events_summary ?? []).map((one) => ({ keys: one.keys_len, data: one.data_len })),
    callees: saved.nested_calls.map((node) =>
      typeof node === 'string' ? EMPTY_CONSTRUCTOR : callOf(node.EntryPointCall, bytes),
    ),
    eachStep: (visit) => visitSteps(bytes.subarray(start, end), visit),
  };
}

/** Makes snforge save the traces of the package at `root` in `folder`. */
export function linkTraceFolder(root: string, folder: string): void {
  rmSync(join(root, TRACE_FOLDER), { recursive: true, force: true });
  symlinkSync(folder, join(root, TRACE_FOLDER));
}

export const traceFileOf = (test: string): string =>
  `${test.replaceAll('::', '_').slice(0, LONGEST_FILE_NAME)}.json`;

/** The test's own code, as a call. Undefined if snforge saved no trace of it. */
export async function readSavedTrace(
  folder: string,
  test: string,
): Promise<TracedCall | undefined> {
  const file = join(folder, traceFileOf(test));
  if (!existsSync(file)) return undefined;
  const bytes = await readBytes(file, 'trace', LONGEST_TEXT);
  return callOf(parseArtifact(withoutSteps(bytes), callSchema, basename(file)), bytes);
}
