export type CommandName = 'sweep' | 'check' | 'gas-report' | 'report' | 'setup';

interface Flag {
  readonly short?: string;
  readonly alias?: string;
  /** The placeholder of its value; none for a switch. */
  readonly value?: string;
  readonly repeats?: boolean;
  /** The flag writes to the project or names it, so it cannot be set in `[tool.tune]`. */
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

/** The commands that measure sizes, and other strategies than the current one. */
const TUNING = ['sweep', 'check'] as const;
export const MEASURING: readonly CommandName[] = [...TUNING, 'gas-report'];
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
        help: 'contracts to tune or report on, by name or path (default: all)',
      },
      exact: { short: 'e', help: 'treat each TEST as a full test name, not as a filter' },
      skip: { value: 'text', repeats: true, help: 'skip tests whose name contains this text' },
      'skip-failing': { help: 'skip tests that already fail, instead of stopping' },
      'size-only': {
        commands: [...TUNING, 'setup'],
        help: 'measure only sizes, which needs no tests and no snforge',
      },
      scope: {
        value: 'scope',
        commands: TUNING,
        help: 'what is compiled at each threshold: the tuned "contracts" (default), or the whole "project" with its tests',
      },
      'fuzzer-seed': {
        short: 's',
        value: 'n',
        help: "seed for all fuzz tests (default: the project's seed, or 1)",
      },
    },
  },
  search: {
    title: 'Thresholds',
    commands: TUNING,
    flags: {
      'min-threshold': { value: 'n', help: 'lowest threshold to try (default: 0)' },
      'max-threshold': {
        value: 'n',
        help: 'highest threshold to try (default: 250, plus higher ones if they shrink the classes)',
      },
      step: { value: 'n', help: 'distance between thresholds (default: 25)' },
      thresholds: {
        value: 'list',
        repeats: true,
        help: 'try exactly these strategies, such as 0,2,10..40,avoid',
      },
      search: {
        value: 'kind',
        help: 'how to choose thresholds: "grid" (default), "refine" or "exhaustive"',
      },
      budget: {
        value: 'n',
        help: 'maximum number of builds for --search refine (default: 33, or 25 if you give a range) or --functions (default: 60), or of plans for each contract of --split (default: 4)',
      },
    },
  },
  functions: {
    title: 'Single functions',
    commands: ['sweep'],
    flags: {
      explain: {
        flagOnly: true,
        help: 'show which functions make a class large, and what to move out of it',
      },
      split: {
        flagOnly: true,
        help: 'save a tested patch that moves entry points of a large class into library classes, or refreshes their class hashes',
      },
      functions: { flagOnly: true, help: 'also tune the #[inline] attributes of single functions' },
      keep: {
        value: 'names',
        repeats: true,
        help: 'functions, modules or packages that --functions must not edit and a plan must not move',
      },
      'max-gas-growth': {
        value: 'pct',
        help: 'how much more gas --functions may use to get a smaller class',
      },
    },
  },
  ranking: {
    title: 'Limits and ranking',
    commands: TUNING,
    flags: {
      'max-contract-size': {
        value: 'bytes',
        help: 'byte limit for the Sierra class and for the CASM class, or "none" (default: 4089446)',
      },
      'max-contract-program-len': {
        alias: 'max-contract-felts',
        value: 'felts',
        help: 'felt limit for Sierra and for CASM, or "none" (default: 81920)',
      },
      'max-declare-gas': {
        value: 'gas',
        help: 'limit on the L2 gas to declare one class, or "none" (default: 5800000000)',
      },
      'max-validate-gas': {
        value: 'gas',
        help: `limit on the L2 gas of an account's validation or constructor, or "none" (default: 100000000)`,
      },
      'max-l1-handler-gas': {
        value: 'gas',
        help: 'limit on the L2 gas of an L1 handler, or "none" (default: 100000000)',
      },
      'max-execute-gas': {
        value: 'gas',
        help: 'limit on the L2 gas of any other call, or "none" (default: 1110000000)',
      },
      exempt: {
        value: 'names',
        repeats: true,
        help: 'contracts that you never deploy, which may exceed the limits',
      },
      headroom: { value: 'pct', help: 'keep this percentage of each limit free' },
      weight: {
        value: 'test=w',
        repeats: true,
        help: "rank by the tests' total gas, and count this test w times",
      },
      'entry-points': {
        value: 'names',
        repeats: true,
        commands: MEASURING,
        help: 'the calls to rank by, to report on, or that the gate must measure, such as transfer=20,Vault::deposit or "all"',
      },
      calls: {
        value: 'n',
        help: 'also rank by the cost of declaring once and making the calls n times',
      },
    },
  },
  apply: {
    title: 'Write the winner',
    commands: ['sweep'],
    flags: {
      gas: { flagOnly: true, help: 'write the strategy with the cheapest calls to Scarb.toml' },
      size: { flagOnly: true, help: 'write the strategy with the smallest classes to Scarb.toml' },
      apply: { flagOnly: true, help: 'write the cheapest strategy for --calls to Scarb.toml' },
      force: {
        flagOnly: true,
        help: 'write the winner even if it replaces "avoid" in a coverage profile, uses more gas than is allowed, or changes an account under --size-only',
      },
    },
  },
  gate: {
    title: 'The gate',
    commands: ['check'],
    flags: {
      limits: {
        flagOnly: true,
        help: 'only check that each class fits the limits, which needs no base and runs no tests',
      },
      update: { flagOnly: true, help: 'save the current figures as the baseline' },
      baseline: {
        value: 'file',
        help: 'the baseline file (default: scarb-tune.baseline.json in the workspace root)',
      },
      since: {
        value: 'ref',
        flagOnly: true,
        commands: ['check', 'setup'],
        help: 'compare with the commit where your branch left this git revision, such as origin/main',
      },
      against: {
        value: 'ref',
        flagOnly: true,
        commands: ['check', 'setup'],
        help: 'compare with exactly this git revision, such as a release tag',
      },
      accept: {
        value: 'names',
        repeats: true,
        flagOnly: true,
        help: 'accept any change in these tests, contracts and entry points, or in "all"',
      },
      'l1-gas': { help: 'also fail if L1 gas or L1 data gas grows' },
      tolerance: { value: 'pct', help: 'allowed growth of gas and size (default: 0)' },
      'gas-tolerance': { value: 'pct', help: "allowed growth of a call's gas" },
      'size-tolerance': { value: 'pct', help: 'allowed growth of size' },
      strict: {
        help: 'fail on every change, including improvements and new or removed tests and contracts',
      },
      'max-gap': {
        value: 'pct',
        help: 'also run a sweep, and fail if another strategy is this much better',
      },
    },
  },
  scarb: {
    title: 'Same as in Scarb',
    commands: MEASURING,
    flags: {
      profile: {
        short: 'P',
        value: 'name',
        help: 'the profile to measure and to write (default: the one that you deploy, usually release)',
      },
      release: { help: 'use the release profile' },
      dev: { help: 'use the dev profile' },
      features: { short: 'F', value: 'names', repeats: true, help: 'features to turn on' },
      'all-features': { help: 'turn on every feature' },
      'no-default-features': { help: 'leave the default features off' },
      package: {
        short: 'p',
        value: 'names',
        repeats: true,
        help: 'workspace members to tune and test (default: all, or the one you are in)',
      },
      workspace: { short: 'w', help: 'select all workspace members' },
      exclude: { value: 'names', repeats: true, help: 'workspace members to leave out' },
      'manifest-path': { value: 'file', flagOnly: true, help: 'path to Scarb.toml' },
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
    title: "snforge's flags that scarb-tune sets itself",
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
      jobs: {
        short: 'j',
        value: 'n',
        help: 'number of parallel jobs (default: as many as cores and memory allow)',
      },
      timeout: { value: 'seconds', help: 'time limit for each build and test run (default: 1800)' },
      shard: {
        value: 'i/n',
        commands: ['sweep'],
        help: 'measure only part i of n, to divide a sweep among machines',
      },
      'no-cache': { help: 'do not read or write the result cache' },
      'no-fast-path': { help: 'turn off all speed-ups; the results are the same' },
      'keep-temp': { help: 'keep the temporary copies of the project' },
      'dry-run': { commands: ['sweep'], help: 'show what would be measured, without building' },
    },
  },
  output: {
    title: 'Output',
    commands: [...MEASURING, 'report'],
    flags: {
      format: { value: 'kind', help: '"table" (default), "json", "markdown" or "csv"' },
      out: { value: 'dir', help: 'folder for reports and logs (default: target/tune)' },
      'no-chart': { help: 'do not draw PNG images' },
      quiet: {
        short: 'q',
        commands: [...MEASURING, 'report', 'setup'],
        help: 'do not print progress or notes',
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
