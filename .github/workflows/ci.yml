# Runs .ci/run on Debian 12, whose QEMU and linters the project is tested with.
# SPDX-License-Identifier: GPL-2.0-or-later
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    container:
      image: debian:12
      options: --init
    env:
      XDG_CACHE_HOME: /var/cache/ci
    steps:
      # Without git the checkout is no repository, and the linters need one.
      - name: Install git
        run: |
          apt-get update
          apt-get install -y --no-install-recommends ca-certificates git zstd
          git config --global --add safe.directory "$GITHUB_WORKSPACE"

      - uses: actions/checkout@v4

      # QEMU's sources and builds, the guests, and ccache.
      - uses: actions/cache@v4
        with:
          path: /var/cache/ci/qemu-superio
          key: qemu-superio-${{ github.sha }}
          restore-keys: qemu-superio-

      - name: Build, lint and test
        run: .ci/run

      - name: Keep the logs of a failure
        if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: results
          path: build/results
