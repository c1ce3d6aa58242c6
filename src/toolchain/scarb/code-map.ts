import { existsSync, readFileSync } from 'node:fs';
import type { SourceLine } from '../../core/gas-report/report.ts';
import type { CodeMap, StatementSource } from '../../core/gas-report/walk.ts';
import { memoized } from '../../core/lists.ts';
import { lastSegment } from '../../core/names.ts';
import { openSourceFile, type Workspace } from '../cairo/source-file.ts';
import { BUILTIN_GAS } from '../snforge/prices.ts';
import type { CodeOffsets } from './code-offsets.ts';
import type { DebugInfo, Location } from './debug-info.ts';
import type { SierraProgram } from './sierra-program.ts';

/** `#[derive(starknet::Store)]` on `Config` writes an impl named `ConfigStore`. */
const DERIVED_STORE = /^(?!core::).*?(\w+)Store::(?:read|write)(?:_at_offset)?$/;

/** A trace calls the libfunc `storage_read_syscall` `StorageRead`. */
const syscallName = (libfunc: string): string =>
  libfunc
    .replace(/(_v[1-9])?_syscall$/, '')
    .replace(/(?:^|_)(\w)/g, (_, letter: string) => letter.toUpperCase());

/** The formatter can leave only `self` on the line where a chain of methods starts. */
function textAt(lines: readonly string[], first: number): string {
  const rest = lines.slice(first + 1).map((line) => line.trim());
  const chain = rest.slice(
    0,
    rest.findIndex((line) => !line.startsWith('.')),
  );
  return [lines[first]?.trim() ?? '', ...chain].join('');
}

/** Gives the line of a location, and whether a person wrote that code. Undefined in the core library. */
export function lineReader(workspace: Workspace) {
  const fileAt = memoized((path: string) => ({
    file: openSourceFile(path, workspace),
    lines: existsSync(path) ? readFileSync(path, 'utf8').split('\n') : [],
    known: new Map<number, SourceLine>(),
  }));
  return ([path, { start }, isGenerated]: Location) => {
    const { file, lines, known } = fileAt(path);
    if (file.package === 'core' || file.package === '') return undefined;
    const around = file.functionAt(start);
    const line = known.get(start.line) ?? {
      file: file.path,
      line: start.line + 1,
      function: around ? lastSegment(around.path) : null,
      package: file.package,
      owner: file.isInMember ? 'workspace' : 'dependency',
      text: textAt(lines, start.line),
    };
    known.set(start.line, line);
    // What a macro such as `assert!` expands to is marked as generated too, but is in a function.
    return { line, isHandWritten: !isGenerated || around !== undefined };
  };
}

export function codeMapOf(
  program: SierraProgram,
  debug: DebugInfo,
  offsets: CodeOffsets,
  lineAt: ReturnType<typeof lineReader>,
): CodeMap {
  function libfuncOf(number: number): string {
    const statement = program.statements[number];
    const id = statement && 'Invocation' in statement ? statement.Invocation.libfunc_id.id : -1;
    return program.libfunc_declarations[id]?.long_id.generic_id ?? '';
  }
  const sourceOf = memoized((statement: number): StatementSource => {
    const { names, locations } = debug.stackOf(statement);
    const places = locations.map(lineAt);
    const innermost = places.findIndex((place) => place?.isHandWritten);
    const isInGenerated = places.find(Boolean)?.isHandWritten === false;
    return {
      line: places[innermost]?.line,
      expression: JSON.stringify(locations.slice(innermost).map(([, span]) => span)),
      generatedFrom: places.findLast(Boolean)?.line,
      struct: isInGenerated
        ? names.flatMap((name) => DERIVED_STORE.exec(name)?.[1] ?? []).at(-1)
        : undefined,
      hasPlace: locations.length > 0,
      builtinGas: BUILTIN_GAS.get(libfuncOf(statement)) ?? 0,
    };
  });
  const statementAt = (offset: number): number => offsets.statements[offset] ?? -1;
  return {
    sourceAt: (offset) => sourceOf(statementAt(offset)),
    syscalls: new Map(offsets.syscalls.map((at) => [at, syscallName(libfuncOf(statementAt(at)))])),
  };
}
