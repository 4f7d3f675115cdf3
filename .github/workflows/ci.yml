name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  PLATFORMIO_SETTING_ENABLE_TELEMETRY: "no"

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        node: ["20.19", "24"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      # The tests install these themselves only as root.
      - run: sudo apt-get update && sudo apt-get install -y ccache inetutils-telnet mosquitto mosquitto-clients
      - run: .ci/run

  boards:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: "24"
          cache: npm
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/cache@v4
        with:
          path: ~/.platformio
          key: platformio-${{ hashFiles('platformio.ini', 'lib/espalier/library.json') }}
      - run: pip install --constraint test/support/requirements.txt platformio
      # There is no "npm ci" here: as for a user, extra_script.py installs the packages.
      - name: Build the firmware and the filesystem of every environment
        run: |
          environments=$(sed -n 's/^\[env:\(.*\)\]$/--environment=\1/p' platformio.ini)
          pio run $environments
          pio run $environments --target buildfs
