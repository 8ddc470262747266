# This workflow has never been run: it was written without access to GitHub's runners.
name: ci

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  # Debian 12, whose packages the scripts name and whose glibc the binaries are linked with.
  linux:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 90
    steps:
      - run: apt-get update -qq && apt-get install -y -qq --no-install-recommends ca-certificates curl git libicu72
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: .ci/run
      - run: .ci/install gcc-aarch64-linux-gnu libc6-dev-arm64-cross
      - run: src/packaging/release artifacts/release
      - run: .ci/platforms artifacts/release
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: artifacts/release

  dotnet:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-24.04-arm]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      # Tests that need Debian's tools skip here.
      - run: CI=false dotnet test --configuration Release

  released-command:
    needs: linux
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, platform: win-x64, unpack: unzip -q }
          - { os: macos-latest, platform: osx-arm64, unpack: tar -xf }
          - { os: ubuntu-24.04-arm, platform: linux-arm64, unpack: tar -xf }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: release
          path: release
      - run: ${{ matrix.unpack }} release/tailindex-*-${{ matrix.platform }}.*
      - run: tests/packaging/smoke simd "$(echo "$PWD"/tailindex-*-${{ matrix.platform }})/tailindex"
