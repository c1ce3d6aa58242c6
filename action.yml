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
  against:
    description: A git revision to compare with, in place of a baseline file. It is fetched if need be.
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
        AGAINST: ${{ inputs.against }}
        EXEMPT: ${{ inputs.exempt }}
        TOLERANCE: ${{ inputs.tolerance }}
        HEADROOM: ${{ inputs.headroom }}
        MAX_GAP: ${{ inputs.max-gap }}
        CALLS: ${{ inputs.calls }}
        STRICT: ${{ inputs.strict }}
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
        value tolerance "$TOLERANCE"
        value headroom "$HEADROOM"
        value max-gap "$MAX_GAP"
        value calls "$CALLS"
        switch strict "$STRICT"
        switch size-only "$SIZE_ONLY"
        switch skip-failing "$SKIP_FAILING"

        # A checkout holds one commit, unless it was asked for more.
        commit() { git rev-parse --verify --quiet --end-of-options "$1^{commit}"; }
        if [[ -n $AGAINST ]] && ! commit "$AGAINST" >/dev/null; then
          name=${AGAINST%%[~^]*}
          ancestor=${AGAINST#"$name"}
          [[ $name != HEAD ]] || name=$(commit HEAD) || refuse 'The against input needs a git checkout.'
          [[ $name != [-+]* ]] && git check-ref-format --allow-onelevel "$name" ||
            refuse 'The against input takes a branch, a tag or a commit.'
          fetch=(git fetch --quiet --no-tags)
          if [[ $(git rev-parse --is-shallow-repository) == true ]]; then
            if [[ -z $ancestor ]]; then fetch+=(--depth=1); else fetch+=(--depth=100); fi
          fi
          "${fetch[@]}" origin "${name#origin/}" &&
            { commit "$AGAINST" >/dev/null || AGAINST=$(commit "FETCH_HEAD$ancestor"); } ||
            refuse 'Cannot fetch the revision of the against input. Give a branch, a tag or a whole commit id, or check out with fetch-depth: 0.'
        fi
        value against "$AGAINST"

        # Without the pinned tools, the gate itself says whether it can go on with others.
        setup=(setup)
        [[ $SIZE_ONLY != [tT]* ]] || setup+=(--size-only)
        node "$GITHUB_ACTION_PATH/dist/bin.js" "${setup[@]}" ||
          echo '::warning title=scarb-tune::Could not get the pinned tools; the log says why.'
        exec node "$GITHUB_ACTION_PATH/dist/bin.js" "${args[@]}"
