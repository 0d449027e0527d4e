name: jstrip
description: Cut editions, multi-release and shaded JARs from one Java build

inputs:
  input:
    description: The JARs, WARs or folders of classes, one on each line.
    required: true
  profile:
    description: The profiles to build, one on each line.
  config:
    description: The config file, if it is not jstrip.toml.
  output:
    description: The output; a folder when there are several. By default, beside the input.
  arguments:
    description: More arguments for jstrip build, one on each line and without shell quotes.
  summary:
    description: Whether to add the report to the job's summary.
    default: "true"

runs:
  using: composite
  steps:
    - name: Build jstrip
      shell: bash
      run: cd "$GITHUB_ACTION_PATH" && { test -f dist/cli/main.js || npm ci --include=dev --no-audit --no-fund; }
    - name: Run jstrip
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/.ci/action.sh"
      env:
        JSTRIP_INPUT: ${{ inputs.input }}
        JSTRIP_PROFILE: ${{ inputs.profile }}
        JSTRIP_CONFIG: ${{ inputs.config }}
        JSTRIP_OUTPUT: ${{ inputs.output }}
        JSTRIP_ARGUMENTS: ${{ inputs.arguments }}
        JSTRIP_SUMMARY: ${{ inputs.summary }}
