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
  size-only:
    description: Run no tests; true or false.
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
        TOLERANCE: ${{ inputs.tolerance }}
        HEADROOM: ${{ inputs.headroom }}
        MAX_GAP: ${{ inputs.max-gap }}
        CALLS: ${{ inputs.calls }}
        STRICT: ${{ inputs.strict }}
        SIZE_ONLY: ${{ inputs.size-only }}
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
        value tolerance "$TOLERANCE"
        value headroom "$HEADROOM"
        value max-gap "$MAX_GAP"
        value calls "$CALLS"
        switch strict "$STRICT"
        switch size-only "$SIZE_ONLY"
        exec node "$GITHUB_ACTION_PATH/dist/bin.js" "${args[@]}"
