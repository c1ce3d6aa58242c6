name: scarb-tune check
description: Fails when a Cairo project's gas or contract size grows past its committed baseline.
branding:
  icon: activity
  color: orange

inputs:
  working-directory:
    description: The folder of the Scarb project.
    default: .
  tests:
    description: Test filters, apart by spaces or lines.
  profile:
    description: The Scarb profile.
  features:
    description: Features to turn on, apart by commas.
  baseline:
    description: The baseline file, from the working directory.
  since:
    description: >-
      The branch that the pull request goes into, such as origin/main. The gate compares with the commit at which
      the two parted, and needs no baseline file. The action fetches the history that this takes.
  against:
    description: A git revision to compare with as it is, such as a release tag. The action fetches it if needed.
  accept:
    description: Tests and contracts that pass whatever has changed, separated by commas, or "all".
  exempt:
    description: The names for --exempt, apart by commas.
  tolerance:
    description: The growth that passes, in percent.
  headroom:
    description: The share of each limit to keep free, in percent.
  max-gap:
    description: Also sweep, and fail if a strategy is this many percent better.
  calls:
    description: Make max-gap compare declare cost + calls x gas.
  strict:
    description: Also fail on improvements and new entries; true or false.
    default: 'false'
  l1-gas:
    description: Also fail if L1 gas or L1 data gas grows; true or false.
    default: 'false'
  size-only:
    description: Run no tests; true or false.
    default: 'false'
  skip-failing:
    description: Pass --skip-failing; true or false.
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
