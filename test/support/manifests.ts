const HEAD = '[package]\nname = "shape"\nversion = "0.1.0"\nedition = "2024_07"\n';

/** Manifests as users write them, and each with 42 set for `release`. `@` stands for HEAD. */
export const SHAPES = Object.entries({
  'no table': ['@', '@\n[profile.release.cairo]\ninlining-strategy = 42\n'],
  'no final newline': [
    '@[cairo]\nallow-warnings = true',
    '@[cairo]\nallow-warnings = true\n\n[profile.release.cairo]\ninlining-strategy = 42\n',
  ],
  'an empty table as the last line': [
    '@[profile.release.cairo]',
    '@[profile.release.cairo]\ninlining-strategy = 42',
  ],
  'another empty table as the last line': [
    '@[dependencies]',
    '@[dependencies]\n\n[profile.release.cairo]\ninlining-strategy = 42\n',
  ],
  'a value in [cairo]': [
    '@[cairo]\ninlining-strategy = 7\n',
    '@[cairo]\ninlining-strategy = 7\n\n[profile.release.cairo]\ninlining-strategy = 42\n',
  ],
  'a value in both profiles': [
    '@[profile.dev.cairo]\ninlining-strategy = "avoid"\n[profile.release.cairo]\ninlining-strategy = \'release\'\n',
    '@[profile.dev.cairo]\ninlining-strategy = "avoid"\n[profile.release.cairo]\ninlining-strategy = 42\n',
  ],
  'a dotted key': [
    '@[profile]\nrelease . "cairo".inlining-strategy = 0x10\n',
    '@[profile]\nrelease . "cairo".inlining-strategy = 42\n',
  ],
  'a dotted sibling': [
    'profile.release.cairo.allow-warnings = true\n@',
    'profile.release.cairo.allow-warnings = true\nprofile.release.cairo.inlining-strategy = 42\n@',
  ],
  'a dotted cousin': [
    '@[profile]\nrelease.tool.x.y = 1\n',
    '@[profile]\nrelease.tool.x.y = 1\n\n[profile.release.cairo]\ninlining-strategy = 42\n',
  ],
  'an inline table': [
    '@[profile.release]\ncairo = { inlining-strategy = 7 }\n',
    '@[profile.release]\ncairo = { inlining-strategy = 42 }\n',
  ],
  'an inline table without it': [
    '@[profile]\nrelease = { cairo = {} }\n',
    '@[profile]\nrelease = { cairo = { inlining-strategy = 42 } }\n',
  ],
  'an inline table of profiles': [
    'profile = { dev = {} }\n@',
    'profile = { dev = {}, release.cairo.inlining-strategy = 42 }\n@',
  ],
  'look-alikes in a comment and a string': [
    '@description = """\n[profile.release.cairo]\ninlining-strategy = 1\n"""\n# [profile.release.cairo]\n# inlining-strategy = 2\n',
    '@description = """\n[profile.release.cairo]\ninlining-strategy = 1\n"""\n# [profile.release.cairo]\n# inlining-strategy = 2\n\n[profile.release.cairo]\ninlining-strategy = 42\n',
  ],
  'alignment, tabs and a trailing comment': [
    '@# 🦀 é\n[profile.release.cairo]\n\tinlining-strategy   =\t7  # why\n',
    '@# 🦀 é\n[profile.release.cairo]\n\tinlining-strategy   =\t42  # why\n',
  ],
  'an indented table': [
    '@[profile.release.cairo] # x\n  allow-warnings = true # y\n\n[tool]\n',
    '@[profile.release.cairo] # x\n  allow-warnings = true # y\n  inlining-strategy = 42\n\n[tool]\n',
  ],
}).flatMap(([name, texts]) => {
  const [before, after] = texts.map((text) => text.replace('@', HEAD));
  const windows = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`;
  return [
    { name, before, after },
    {
      name: `${name}, with CRLF and a byte-order mark`,
      before: windows(before),
      after: windows(after),
    },
  ];
});
