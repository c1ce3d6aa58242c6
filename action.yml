name: scarb-tune check
description: Fails when a pull request makes a Cairo project use more gas, or makes its contracts larger.
branding:
  icon: activity
  color: orange

inputs:
  working-directory:
    description: The folder of the Scarb project.
    default: .
  tests:
    description: Test filters, separated by spaces or newlines.
  profile:
    description: The Scarb profile to measure, such as release.
  features:
    description: Features to turn on, separated by commas.
  baseline:
    description: The baseline file, relative to the working directory.
  since:
    description: >-
      The branch that the pull request goes into, such as origin/main. The gate compares with the commit where
      the pull request left that branch, so it needs no baseline file. The action fetches the history that it needs.
  against:
    description: An exact git revision to compare with, such as a release tag. The action fetches it if needed.
  accept:
    description: Tests and contracts in which any change is accepted, separated by commas, or "all".
  exempt:
    description: Contracts that you never deploy, and that may exceed the size limits, separated by commas.
  tolerance:
    description: The allowed growth of gas and size, in percent.
  headroom:
    description: How much of each size limit must stay free, in percent.
  max-gap:
    description: Also try other inlining strategies, and fail if one is better by more than this percentage.
  calls:
    description: The expected number of calls. With it, max-gap compares the cost of declaring once and running the tests that many times.
  strict:
    description: Set to true to fail on every change, including improvements and new or removed tests and contracts.
    default: 'false'
  l1-gas:
    description: Set to true to also fail if L1 gas or L1 data gas grows.
    default: 'false'
  size-only:
    description: Set to true to compare only sizes, and run no tests.
    default: 'false'
  skip-failing:
    description: Set to true to skip tests that fail, instead of stopping.
    default: 'false'

runs:
  using: composite
  steps:
    - name: Build scarb-tune
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        npm run --silent ready

    # Inputs arrive as variables and leave as single arguments, so no shell ever parses them.
    - name: Run the gate
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        TESTS: ${{ inputs.tests }}
        PROFILE: ${{ inputs.profile }}
        FEATURES: ${{ inputs.features }}
        BASELINE: ${{ inputs.baseline }}
        SINCE: ${{ inputs.since }}
        AGAINST: ${{ inputs.against }}
        BASE_SHA: ${{ github.event.pull_request.base.sha }}
        ACCEPT: ${{ inputs.accept }}
        EXEMPT: ${{ inputs.exempt }}
        TOLERANCE: ${{ inputs.tolerance }}
        HEADROOM: ${{ inputs.headroom }}
        MAX_GAP: ${{ inputs.max-gap }}
        CALLS: ${{ inputs.calls }}
        STRICT: ${{ inputs.strict }}
        L1_GAS: ${{ inputs.l1-gas }}
        SIZE_ONLY: ${{ inputs.size-only }}
        SKIP_FAILING: ${{ inputs.skip-failing }}
      run: |
        args=(check)
        refuse() { echo "::error title=scarb-tune::$1"; exit 2; }
        value() { [[ -z $2 ]] || args+=("--$1=$2"); }
        switch() {
          case $2 in
            true | True | TRUE) args+=("--$1") ;;
            false | False | FALSE | '') ;;
            *) refuse "The $1 input must be true or false." ;;
          esac
        }
        set -f
        for filter in $TESTS; do
          [[ $filter != -* ]] || refuse 'The tests input takes test names, not flags.'
          args+=("$filter")
        done
        value profile "$PROFILE"
        value features "$FEATURES"
        value baseline "$BASELINE"
        value exempt "$EXEMPT"
        value accept "$ACCEPT"
        value tolerance "$TOLERANCE"
        value headroom "$HEADROOM"
        value max-gap "$MAX_GAP"
        value calls "$CALLS"
        switch strict "$STRICT"
        switch l1-gas "$L1_GAS"
        switch size-only "$SIZE_ONLY"
        switch skip-failing "$SKIP_FAILING"

        # GitHub may have made its merge commit on a newer base than the event's base.sha.
        if [[ -n $SINCE && $SINCE == "$BASE_SHA" && $GITHUB_REF == refs/pull/*/merge ]] &&
          [[ $(git rev-parse HEAD) == "$GITHUB_SHA" ]]; then
          SINCE=HEAD^
        fi
        value since "$SINCE"
        value against "$AGAINST"

        # If setup fails, the gate itself says what is missing, and whether it can go on without.
        setup=(setup ${SINCE:+"--since=$SINCE"} ${AGAINST:+"--against=$AGAINST"})
        [[ $SIZE_ONLY != [tT]* ]] || setup+=(--size-only)
        node "$GITHUB_ACTION_PATH/dist/bin.js" "${setup[@]}" ||
          echo '::warning title=scarb-tune::Could not get the pinned tools or the base commit. The log says why.'
        GITHUB_ACTIONS=true exec node "$GITHUB_ACTION_PATH/dist/bin.js" "${args[@]}"
