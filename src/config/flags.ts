export type CommandName = 'sweep' | 'check' | 'report' | 'setup';

interface Flag {
  readonly short?: string;
  readonly alias?: string;
  /** The placeholder of its value; none for a switch. */
  readonly value?: string;
  readonly repeats?: boolean;
  /** It writes to the project or names the project, so it cannot stand in `[tool.tune]`. */
  readonly flagOnly?: boolean;
  /** The commands that take it, where these are not its group's. */
  readonly commands?: readonly CommandName[];
  /** Left out of `--help`. */
  readonly hidden?: boolean;
  readonly help: string;
}

interface Group {
  readonly title: string;
  readonly commands: readonly CommandName[];
  readonly flags: Readonly<Record<string, Flag>>;
}

const MEASURING = ['sweep', 'check'] as const;
const passedOn = (value?: string): Flag => ({
  hidden: true,
  help: 'passed to snforge',
  ...(value && { value }),
});

/** Every flag, by the name that it also has in `[tool.tune]`. */
export const GROUPS = {
  selection: {
    title: 'What to measure',
    commands: MEASURING,
    flags: {
      contracts: {
        value: 'names',
        repeats: true,
        help: 'contracts to tune, by name or by the end of their path (default: all)',
      },
      exact: { short: 'e', help: 'take each TEST as a full name' },
      skip: { value: 'text', repeats: true, help: 'leave out tests whose name holds this' },
      'skip-failing': { help: 'leave out the tests that fail as the project stands' },
      'size-only': {
        commands: [...MEASURING, 'setup'],
        help: 'run no tests, and so need no snforge',
      },
      scope: {
        value: 'scope',
        help: 'vary the tuned "contracts" (default), or the whole "project"',
      },
      'fuzzer-seed': {
        short: 's',
        value: 'n',
        help: "the one seed of the run (default: the project's, or 1)",
      },
    },
  },
  search: {
    title: 'Thresholds',
    commands: MEASURING,
    flags: {
      'min-threshold': { value: 'n', help: 'the lowest threshold (default: 0)' },
      'max-threshold': {
        value: 'n',
        help: 'the highest threshold (default: 250, and a few far above it)',
      },
      step: { value: 'n', help: "the grid's step (default: 25)" },
      thresholds: {
        value: 'list',
        repeats: true,
        help: 'a list in place of the grid, as 0,2,10..40,avoid',
      },
      search: { value: 'kind', help: '"grid" (default), "refine" or "exhaustive"' },
      budget: {
        value: 'n',
        help: 'builds for refine (default: 33, or 25 in a given range), or for --functions (60)',
      },
    },
  },
  functions: {
    title: 'Single functions',
    commands: ['sweep'],
    flags: {
      explain: { flagOnly: true, help: "show which functions a class's felts come from" },
      functions: { flagOnly: true, help: 'also search over #[inline] attributes' },
      keep: {
        value: 'names',
        repeats: true,
        help: 'functions, modules or packages that --functions must not edit',
      },
      'max-gas-growth': { value: 'pct', help: 'the most gas that --functions may trade for size' },
    },
  },
  ranking: {
    title: 'Limits and ranking',
    commands: MEASURING,
    flags: {
      'max-contract-size': {
        value: 'bytes',
        help: 'limit for Sierra and for CASM, or "none" (default: 4089446)',
      },
      'max-contract-program-len': {
        alias: 'max-contract-felts',
        value: 'felts',
        help: 'limit for Sierra and for CASM, or "none" (default: 81920)',
      },
      'max-declare-gas': {
        value: 'gas',
        help: 'limit for declaring one class, or "none" (default: 5800000000)',
      },
      exempt: {
        value: 'names',
        repeats: true,
        help: 'contracts that are never deployed, and have no limit',
      },
      headroom: { value: 'pct', help: 'keep this share of each limit free' },
      weight: { value: 'test=w', repeats: true, help: "multiply a test's gas in the total" },
      calls: { value: 'n', help: 'also rank by declare cost + n x gas' },
    },
  },
  apply: {
    title: 'Write the winner',
    commands: ['sweep'],
    flags: {
      gas: { flagOnly: true, help: 'apply the lowest gas' },
      size: { flagOnly: true, help: 'apply the lowest size' },
      apply: { flagOnly: true, help: 'apply the winner under --calls' },
      force: {
        flagOnly: true,
        help: 'apply over an "avoid" that coverage needs, or though test code gets dearer',
      },
    },
  },
  gate: {
    title: 'The gate',
    commands: ['check'],
    flags: {
      update: { flagOnly: true, help: 'write the baseline' },
      baseline: { value: 'file', help: 'default: scarb-tune.baseline.json in the workspace root' },
      since: {
        value: 'ref',
        flagOnly: true,
        commands: ['check', 'setup'],
        help: 'compare with the commit at which HEAD branched from this git revision',
      },
      against: {
        value: 'ref',
        flagOnly: true,
        commands: ['check', 'setup'],
        help: 'compare with this git revision itself',
      },
      accept: {
        value: 'names',
        repeats: true,
        flagOnly: true,
        help: 'let these tests and contracts pass whatever has changed, or "all"',
      },
      'l1-gas': { help: 'also fail if L1 gas or L1 data gas grows' },
      tolerance: { value: 'pct', help: 'growth that passes (default: 0)' },
      'gas-tolerance': { value: 'pct', help: 'the same, for gas alone' },
      'size-tolerance': { value: 'pct', help: 'the same, for sizes alone' },
      strict: { help: 'also fail on any other change, and on new entries' },
      'max-gap': { value: 'pct', help: 'also sweep, and fail if a strategy is this much better' },
    },
  },
  scarb: {
    title: 'As in Scarb',
    commands: MEASURING,
    flags: {
      profile: {
        short: 'P',
        value: 'name',
        help: 'the profile to measure and to write (default: dev)',
      },
      release: { help: 'the release profile' },
      dev: { help: 'the dev profile' },
      features: { short: 'F', value: 'names', repeats: true, help: 'features to turn on' },
      'all-features': { help: 'turn on every feature' },
      'no-default-features': { help: 'leave the default features off' },
      package: {
        short: 'p',
        value: 'names',
        repeats: true,
        help: 'members to tune and test (default: all, or the one you are in)',
      },
      workspace: { short: 'w', help: 'all members' },
      exclude: { value: 'names', repeats: true, help: 'members to leave out' },
      'manifest-path': { value: 'file', flagOnly: true, help: "the project's Scarb.toml" },
    },
  },
  snforge: {
    title: 'As in snforge',
    commands: MEASURING,
    flags: {
      'fuzzer-runs': { ...passedOn('n'), short: 'r' },
      'exit-first': { ...passedOn(), short: 'x' },
      ignored: passedOn(),
      'include-ignored': passedOn(),
      'max-n-steps': passedOn('n'),
      'tracked-resource': passedOn('kind'),
      'no-optimization': passedOn(),
      partition: passedOn('i/n'),
      'detailed-resources': passedOn(),
      'save-trace-data': passedOn(),
      'build-profile': passedOn(),
      coverage: passedOn(),
      'run-native': passedOn(),
      'deterministic-output': passedOn(),
      'trace-verbosity': passedOn('level'),
      'trace-components': { ...passedOn('parts...'), repeats: true },
    },
  },
  absorbed: {
    title: "snforge's flags that are ours to set",
    commands: MEASURING,
    flags: {
      'max-threads': { hidden: true, value: 'n', help: 'threads for each test run' },
      color: { hidden: true, value: 'when', help: 'accepted; NO_COLOR and FORCE_COLOR decide' },
      'gas-report': { hidden: true, help: 'accepted; a sweep always takes it' },
      'rerun-failed': { hidden: true, help: 'accepted; every strategy runs the same tests' },
    },
  },
  running: {
    title: 'Running',
    commands: MEASURING,
    flags: {
      jobs: { short: 'j', value: 'n', help: 'jobs at once (default: what cores and memory allow)' },
      timeout: { value: 'seconds', help: 'limit for each build and test run (default: 1800)' },
      shard: { value: 'i/n', commands: ['sweep'], help: 'measure one share, counting from 1' },
      'no-cache': { help: 'neither read nor write the result cache' },
      'no-fast-path': { help: 'build cold, and build the tests at every threshold' },
      'keep-temp': { help: 'keep the temporary copies' },
      'dry-run': { commands: ['sweep'], help: 'print the plan, and build nothing' },
    },
  },
  output: {
    title: 'Output',
    commands: [...MEASURING, 'report'],
    flags: {
      format: { value: 'kind', help: '"table" (default), "json", "markdown" or "csv"' },
      out: { value: 'dir', help: 'where reports and logs go' },
      'no-chart': { help: 'draw no chart.png' },
      quiet: {
        short: 'q',
        commands: [...MEASURING, 'report', 'setup'],
        help: 'print no progress and no notes',
      },
      verbose: { short: 'v', commands: MEASURING, help: 'print every job and its time' },
    },
  },
} as const satisfies Record<string, Group>;

export type GroupName = keyof typeof GROUPS;
export type FlagName = { [G in GroupName]: keyof (typeof GROUPS)[G]['flags'] }[GroupName];

export interface NamedFlag extends Flag {
  readonly name: FlagName;
  readonly group: GroupName;
  readonly commands: readonly CommandName[];
}

export const FLAGS: readonly NamedFlag[] = Object.entries<Group>(GROUPS).flatMap(
  ([group, { commands, flags }]) =>
    Object.entries(flags).map(([name, flag]) => ({
      commands,
      ...flag,
      name: name as FlagName,
      group: group as GroupName,
    })),
);

/** A command line, sorted out but not yet checked. */
export interface CommandLine {
  readonly command: CommandName;
  /** All that followed `scarb-tune`. */
  readonly words: readonly string[];
  readonly operands: readonly string[];
  readonly flags: Readonly<Partial<Record<FlagName, string | string[] | true>>>;
  /** What follows `--` and is no flag that we know. */
  readonly passed: readonly string[];
}
