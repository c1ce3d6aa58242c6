name: Lint and test
on:
  push:
  pull_request:
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 20
          cache: npm
      - run: .ci/run

  # Only the real tools show that the shortcuts, such as warm builds, give the right figures.
  end-to-end:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 20
          cache: npm
      - name: Install the default toolchain
        shell: bash
        run: |
          npm run --silent ready
          node dist/bin.js setup | sed 's/^[^:]*: //' >> "$GITHUB_PATH"
      - run: npm run test:e2e
