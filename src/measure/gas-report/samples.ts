import { type Call, entryPointPath, isAmbiguous } from '../../core/calls/calls.ts';
import { typicalCalls } from '../../core/gas-report/choose.ts';
import type { Sample } from '../../core/gas-report/report.ts';
import { sampleOf, untracedSample } from '../../core/gas-report/sample.ts';
import type { TracedCall } from '../../core/gas-report/traced-call.ts';
import { groupBy, least, unique } from '../../core/lists.ts';
import { type Outcome, succeeded } from '../../core/measurement.ts';
import { lastSegment } from '../../core/names.ts';
import { grouped } from '../../core/text.ts';
import { PRICE_LISTS } from '../../toolchain/snforge/prices.ts';
import type { codeMapper } from './code-maps.ts';
import { MOST_TRACED_GAS, traceTests, type Tracer } from './trace-tests.ts';

const pathOf = ({ order }: Tracer, { classFile }: TracedCall): string | undefined =>
  order.build.contracts.find(({ sierra }) => sierra === classFile)?.path;

/** The traced calls of the same entry point of any contract with this name. */
const namesakesOf = ({ contract, entryPoint }: Call, traced: readonly TracedCall[]): TracedCall[] =>
  traced.filter((one) => one.contract === lastSegment(contract) && one.entryPoint === entryPoint);

/** snforge prints only a contract's name. If one test calls two of that name, its saved trace tells them apart. */
export async function withContractPaths(
  tracer: Tracer,
  calls: readonly Call[],
): Promise<Outcome<Call[]>> {
  const ambiguous = calls.filter(isAmbiguous);
  const paths = new Map<Call, string | undefined>();
  const outcome = await traceTests(
    tracer,
    unique(ambiguous.map(({ test }) => test)),
    (test, traced) => {
      const ofTest = ambiguous.filter((call) => call.test === test);
      for (const alike of groupBy(ofTest, entryPointPath).values()) {
        for (const [at, call] of alike.entries()) {
          const same = namesakesOf(call, traced)[at];
          if (same?.gas === call.max && call.calls === 1) paths.set(call, pathOf(tracer, same));
        }
      }
    },
  );
  if (!outcome.ok) return outcome;
  return succeeded(calls.map((call) => ({ ...call, contract: paths.get(call) ?? call.contract })));
}

/** Traces one typical call of each entry point. The samples are by the entry point's path. */
export async function sampleCalls(
  tracer: Tracer,
  calls: readonly Call[],
  codeMapOf: ReturnType<typeof codeMapper>,
): Promise<Outcome<Map<string, Sample>>> {
  const typical = typicalCalls(calls, tracer.gasOfTest, MOST_TRACED_GAS);
  const samples = new Map(
    typical.map((call) => {
      const why =
        tracer.gasOfTest(call.test) > MOST_TRACED_GAS
          ? `each test that makes the call runs for more than ${grouped(MOST_TRACED_GAS)} gas, which is too long to trace. Add a shorter test`
          : 'snforge gave no trace of the call when its test was run again';
      return [entryPointPath(call), untracedSample({ test: call.test, gas: call.max }, why)];
    }),
  );
  const byTest = groupBy(typical, ({ test }) => test);
  const outcome = await traceTests(tracer, [...byTest.keys()], async (test, traced) => {
    for (const call of byTest.get(test) ?? []) {
      const same = least(
        namesakesOf(call, traced).filter(({ gas }) => gas === call.max),
        (a, b) =>
          Number(pathOf(tracer, b) === call.contract) - Number(pathOf(tracer, a) === call.contract),
      );
      if (!same) continue;
      const code = await codeMapOf(same.classFile);
      samples.set(entryPointPath(call), sampleOf({ test, gas: call.max }, same, code, PRICE_LISTS));
    }
  });
  return outcome.ok ? succeeded(samples) : outcome;
}
