# Trains the model, and fails if it misses a limit under `require` in experiment.yaml.
name: Train and gate

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  train:
    runs-on: ubuntu-latest # can compile the engine, if the tarball has none for it
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22

      - name: Install Lathe
        run: |
          if ! grep -qs '"lathe-ml"' package-lock.json; then
            echo '::error::Lathe is not in this project yet. See "Installing Lathe" in README.md.'
            exit 1
          fi
          npm ci

      - name: Keep the compiled engine between runs
        uses: actions/cache@v4
        with:
          path: node_modules/lathe-ml/build
          key: lathe-engine-${{ runner.os }}-${{ runner.arch }}-${{ hashFiles('package-lock.json') }}

      - name: Train and gate
        run: npm run train

      - name: Show the report in the run's summary
        if: ${{ !cancelled() && hashFiles('report.md') != '' }}
        run: cat report.md >> "$GITHUB_STEP_SUMMARY"

      - name: Keep the reports
        if: ${{ !cancelled() && hashFiles('report.md') != '' }}
        uses: actions/upload-artifact@v4
        with:
          name: reports
          path: report.*

      - name: Keep the model, if it passed
        uses: actions/upload-artifact@v4
        with:
          name: model
          path: model.zip
