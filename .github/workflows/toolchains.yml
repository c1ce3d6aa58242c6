# The shortcuts depend on internals of Scarb and snforge, so only the real tools show that they still work.
name: Real toolchains
on:
  schedule:
    - cron: '17 4 * * 1'
  workflow_dispatch:
permissions:
  contents: read
jobs:
  end-to-end:
    name: ${{ matrix.toolchain }}
    runs-on: ubuntu-latest
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        toolchain: [oldest, default, newest]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 20
          cache: npm
      - name: Build scarb-tune
        run: npm run --silent ready

      # With no pin, setup installs its default versions.
      - name: Pin the oldest toolchain
        if: matrix.toolchain == 'oldest'
        run: printf 'scarb 2.13.1\nstarknet-foundry 0.55.0\n' > .tool-versions
      - name: Pin the newest toolchain
        if: matrix.toolchain == 'newest'
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          for repo in software-mansion/scarb foundry-rs/starknet-foundry software-mansion/universal-sierra-compiler; do
            tag=$(gh release view --repo "$repo" --json tagName --jq .tagName)
            echo "${repo#*/} ${tag#v}"
          done > .tool-versions
      - name: Install the toolchain
        shell: bash
        run: |
          node dist/bin.js setup | sed 's/^[^:]*: //' >> "$GITHUB_PATH"

      - name: End-to-end tests
        run: npm run test:e2e

      - name: Write a baseline for the example
        working-directory: bench/example
        run: |
          version=$(snforge --version)
          sed -i "s/^snforge_std = \".*/snforge_std = \"${version#snforge }\"/" Scarb.toml
          node ../../dist/bin.js check --update
      - name: The action passes on unchanged code
        uses: ./
        with:
          working-directory: bench/example
          strict: true
      - name: Make the example use more gas
        run: sed -i 's/collect(sold, amount);/& collect(sold, 0);/' bench/example/src/pool.cairo
      - name: Run the action on that change
        id: grown
        continue-on-error: true
        uses: ./
        with:
          working-directory: bench/example
      - name: The action failed, and it was because of the change
        env:
          OUTCOME: ${{ steps.grown.outcome }}
        working-directory: bench/example
        run: |
          test "$OUTCOME" = failure
          verdict=$(node ../../dist/bin.js check || true)
          grep 'The gate failed' <<< "$verdict"
