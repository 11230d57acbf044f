# Builds the engine for each platform, packs all that built into one tarball, and tries the tarball
# on each platform. It publishes nothing: the tarball is the run's artifact.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  engine:
    strategy:
      fail-fast: false
      matrix:
        # An engine needs C and C++ libraries at least as new as its builder's, hence an old Ubuntu.
        os: [ubuntu-22.04, ubuntu-22.04-arm, macos-15, macos-15-intel, windows-2022]
    runs-on: ${{ matrix.os }} # each has CMake and Ninja; Windows has Clang too
    timeout-minutes: 30
    env:
      MACOSX_DEPLOYMENT_TARGET: "13.3"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm ci
      - run: npm run build:native
      - run: npx tsx scripts/prebuild.ts
      - uses: actions/upload-artifact@v4
        with:
          name: engine-${{ matrix.os }}
          path: prebuilds
          if-no-files-found: error

  pack:
    needs: engine
    if: ${{ !cancelled() }}
    runs-on: ubuntu-22.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/download-artifact@v4
        with:
          pattern: engine-*
          path: prebuilds
          merge-multiple: true
      - run: npm ci
      - run: npm pack
      - uses: actions/upload-artifact@v4
        with:
          name: tarball
          path: lathe-ml-*.tgz
          if-no-files-found: error

  try:
    needs: pack
    if: ${{ !cancelled() && needs.pack.result == 'success' }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, ubuntu-22.04-arm, macos-15, macos-15-intel, windows-2022]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    steps:
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/download-artifact@v4
        with:
          name: tarball
      - name: Install, train, evaluate and predict
        run: |
          npm init --yes
          npm install --ignore-scripts ./lathe-ml-*.tgz
          npx --no lathe init project
          npx --no lathe train project/experiment.yaml --out model.zip
          npx --no lathe evaluate model.zip project/data/penguins.csv --require 'accuracy>=0.9'
          npx --no lathe predict model.zip project/data/penguins.csv --out predictions.csv
      - name: Check that the prebuilt engine served
        run: test ! -e node_modules/lathe-ml/build
