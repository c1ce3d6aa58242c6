name: scarb-tune check
description: Fails when a pull request makes a call of a Cairo contract cost more gas, or makes a contract larger.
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
    description: The Scarb profile to measure. The default is the baseline's, or else the one that you deploy, usually release.
  features:
    description: Features to turn on, separated by commas.
  baseline:
    description: The baseline file, relative to the working directory.
  since:
    description: >-
      Set to auto to compare with the base of the pull request, merge queue entry or push. Or name the branch that
      the change goes into, such as origin/main. The gate then needs no baseline file, and the action fetches the
      history that it needs.
  against:
    description: An exact git revision to compare with, such as a release tag. The action fetches it if needed.
  entry-points:
    description: >-
      Entry points that the tests must call, separated by commas, such as transfer,Vault::deposit. Every entry point
      that the tests call is guarded, whether or not it is named.
  accept:
    description: Tests, contracts and entry points in which any change is accepted, separated by commas, or "all".
  exempt:
    description: Contracts that you never deploy, and that may exceed the size limits, separated by commas.
  tolerance:
    description: The allowed growth of gas and size, in percent.
  headroom:
    description: How much of each size limit must stay free, in percent.
  max-gap:
    description: Also try other inlining strategies, and fail if one is better by more than this percentage.
  calls:
    description: The expected number of calls. With it, max-gap compares the cost of declaring once and making the calls that many times.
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
  cache:
    description: Set to false to keep neither measured results nor downloaded tools between jobs.
    default: 'true'

runs:
  using: composite
  steps:
    - name: Build scarb-tune
      id: build
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        npm run --silent ready
        echo "cache=${SCARB_TUNE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/scarb-tune}" >> "${GITHUB_OUTPUT:-/dev/null}"

    # A saved cache never changes, so each is saved under a new key, and the newest is restored.
    - name: Restore the tools
      id: tools
      if: inputs.cache == 'true'
      uses: actions/cache/restore@v6
      with:
        path: ${{ steps.build.outputs.cache }}/toolchain
        key: scarb-tune-tools-${{ runner.os }}-${{ runner.arch }}-${{ github.job }}-
        restore-keys: scarb-tune-tools-${{ runner.os }}-${{ runner.arch }}-${{ github.job }}-
    # GitHub prefers a pull request's own cache, which lacks a base that has moved on since.
    - name: Restore the results of the target branch
      if: inputs.cache == 'true' && github.event_name != 'push'
      uses: actions/cache/restore@v6
      with:
        path: ${{ steps.build.outputs.cache }}/results
        key: scarb-tune-results-${{ runner.os }}-${{ github.job }}-${{ strategy.job-index }}-push-
        restore-keys: scarb-tune-results-${{ runner.os }}-${{ github.job }}-${{ strategy.job-index }}-push-
    - name: Restore the results
      id: results
      if: inputs.cache == 'true'
      uses: actions/cache/restore@v6
      with:
        path: ${{ steps.build.outputs.cache }}/results
        key: scarb-tune-results-${{ runner.os }}-${{ github.job }}-${{ strategy.job-index }}-${{ github.event_name }}-
        restore-keys: scarb-tune-results-${{ runner.os }}-${{ github.job }}-${{ strategy.job-index }}-${{ github.event_name }}-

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
        ENTRY_POINTS: ${{ inputs.entry-points }}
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
        CACHE: ${{ inputs.cache }}
      run: |
        args=(check)
        # A runner that keeps its files may still have the verdict of an earlier job.
        rm -f target/tune/gate.json target/tune/gate.md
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
        value entry-points "$ENTRY_POINTS"
        value accept "$ACCEPT"
        value tolerance "$TOLERANCE"
        value headroom "$HEADROOM"
        value max-gap "$MAX_GAP"
        value calls "$CALLS"
        switch strict "$STRICT"
        switch l1-gas "$L1_GAS"
        switch size-only "$SIZE_ONLY"
        switch skip-failing "$SKIP_FAILING"
        [[ $CACHE =~ ^(true|True|TRUE|false|False|FALSE|)$ ]] || refuse 'The cache input must be true or false.'

        # Prints a field of the event, such as merge_group.base_sha, or nothing.
        event() {
          [[ ! -f $GITHUB_EVENT_PATH ]] || node -p '
            const event = JSON.parse(fs.readFileSync(process.env.GITHUB_EVENT_PATH, "utf8"));
            String(process.argv[1].split(".").reduce((value, key) => value?.[key], event) ?? "")' "$1"
        }
        # A shallow clone hides a merge commit's parents from merge-base, and not from cat-file.
        contains() {
          [[ -n $1 ]] && { git merge-base --is-ancestor "$1" HEAD 2>/dev/null || git cat-file commit HEAD | grep -x "parent $1" >/dev/null; }
        }
        # These events check out the default branch unless told otherwise, and that would be compared with itself.
        case $GITHUB_EVENT_NAME in
          pull_request_target) contains "$(event pull_request.head.sha)" ;;
          workflow_run) contains "$(event workflow_run.head_sha)" ;;
        esac || refuse "The checkout does not contain the pull request, so there is nothing to check. Run on the pull_request event, and not on $GITHUB_EVENT_NAME."
        # GitHub's merge commit has the base as its first parent. That can be newer than the event's base.sha.
        is_merge_commit() { [[ $GITHUB_REF == refs/pull/*/merge && $(git rev-parse HEAD) == "$GITHUB_SHA" ]]; }
        base_of_event() {
          local target default before
          target=${GITHUB_BASE_REF:-$(event pull_request.base.ref)}
          default=$(event repository.default_branch)
          before=$(event before)
          if is_merge_commit; then
            echo HEAD^
          elif [[ $GITHUB_EVENT_NAME == merge_group ]]; then
            event merge_group.base_sha
          elif [[ -n $target ]]; then
            echo "origin/$target"
          elif [[ $GITHUB_EVENT_NAME == push && $before == *[!0]* ]] &&
            [[ -z $default || $GITHUB_REF == "refs/heads/$default" || $GITHUB_REF_PROTECTED == true ]]; then
            echo "$before"
          else
            # A working branch is judged as a whole, and not by its last push.
            echo "origin/${default:-HEAD}"
          fi
        }
        # Outside a pull request, github.base_ref is empty, so a workflow that uses it gives "origin/".
        [[ $AGAINST != origin/ ]] || { SINCE=auto; AGAINST=; }
        if [[ $SINCE == auto || $SINCE == origin/ ]]; then
          SINCE=$(base_of_event)
          [[ -n $SINCE ]] || refuse 'The event names no base. Set the since input to a branch, such as origin/main.'
        elif [[ -n $SINCE && $SINCE == "$BASE_SHA" ]] && is_merge_commit; then
          SINCE=HEAD^
        fi

        tune=(node "$GITHUB_ACTION_PATH/dist/bin.js")
        set_up() {
          local flags=(${SINCE:+"--since=$SINCE"} ${AGAINST:+"--against=$AGAINST"})
          [[ $SIZE_ONLY != [tT]* ]] || flags+=(--size-only)
          status=0
          CI=true GITHUB_ACTIONS=false "${tune[@]}" setup "${flags[@]}" || status=$?
        }
        set_up
        # A checkout with all its history and no credentials cannot fetch, but its merge commit names the base.
        if ((status == 3)) && [[ -n $SINCE && ${SINCE#origin/} == "$GITHUB_BASE_REF" ]] && is_merge_commit; then
          SINCE=HEAD^
          set_up
        fi
        if ((status == 2)); then
          # The gate itself says what is missing, and whether it can go on without it.
          echo '::warning title=scarb-tune::Could not get the pinned tools or the base commit. The log says why.'
        elif ((status != 0)); then
          echo "::error title=scarb-tune::Could not fetch the base, so nothing was compared. The log has git's error."
          exit 3
        fi
        value since "$SINCE"
        value against "$AGAINST"
        GITHUB_ACTIONS=true exec "${tune[@]}" "${args[@]}"

    # The tools are saved again only if there is a new one. A failed gate's results are worth keeping too.
    - name: List the tools
      id: installed
      if: ${{ !cancelled() && steps.tools.outcome == 'success' }}
      shell: bash
      env:
        FOLDER: ${{ steps.build.outputs.cache }}/toolchain
      run: if test -d "$FOLDER"; then echo "sum=$(ls "$FOLDER" | cksum | cut -d ' ' -f 1)" >> "$GITHUB_OUTPUT"; fi
    - name: Save the tools
      if: ${{ !cancelled() && steps.installed.outputs.sum && !endsWith(steps.tools.outputs.cache-matched-key, steps.installed.outputs.sum) }}
      uses: actions/cache/save@v6
      with:
        path: ${{ steps.build.outputs.cache }}/toolchain
        key: ${{ steps.tools.outputs.cache-primary-key }}${{ steps.installed.outputs.sum }}
    - name: Save the results
      if: ${{ !cancelled() && steps.results.outcome == 'success' }}
      uses: actions/cache/save@v6
      with:
        path: ${{ steps.build.outputs.cache }}/results
        key: ${{ steps.results.outputs.cache-primary-key }}${{ github.run_id }}-${{ github.run_attempt }}-${{ github.action }}
