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

  quick:
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: "24"
          cache: npm
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: npm run test:quick

  # One job for each, since the platforms have packages of the same names.
  platformio:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { project: ., environment: esp32dev }
          - { project: ., environment: esp32s3 }
          - { project: ., environment: esp32c3 }
          - { project: ., environment: d1_mini }
          - { project: ., environment: lan8720 }
          - { project: ., environment: w5500 }
          - { project: test/boards, environment: esp8266 }
          - { project: test/boards, environment: esp8266_spiffs }
          - { project: test/boards, environment: esp32 }
          - { project: test/boards, environment: esp32s3 }
          - { project: test/boards, environment: esp32c3 }
          - { project: test/boards, environment: esp32_spiffs }
          - { project: test/boards, environment: esp32_fatfs }
          - { project: test/boards, environment: esp32_arduino3 }
          - { project: test/boards, environment: esp32s3_arduino3 }
          - { project: test/boards, environment: esp32c3_arduino3 }
          - { project: test/boards, environment: esp32_psychic }
          - { project: examples/energy-meter, environment: esp32dev }
          - { project: examples/idf, environment: esp32dev }
          - { project: examples/irrigation, environment: esp32dev }
          - { project: examples/irrigation, environment: d1_mini }
          - { project: examples/pages, environment: esp32dev }
          - { project: examples/vue, environment: esp32dev }
    defaults:
      run:
        working-directory: ${{ matrix.project }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: "24"
          cache: npm
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install --constraint "$GITHUB_WORKSPACE/test/support/requirements.txt" platformio
      # In the other projects, as for a user, extra_script.py installs the packages.
      - if: matrix.project == 'examples/idf'
        run: (cd ../.. && npm ci) && npm install
      - run: pio run --environment ${{ matrix.environment }}
      - run: pio run --environment ${{ matrix.environment }} --target buildfs

  idf:
    runs-on: ubuntu-24.04
    container: espressif/idf:${{ matrix.version }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { version: v5.3.1, target: esp32s3 }
          - { version: v5.5.3, target: esp32c3 }
          - { version: v6.0.2, target: esp32 }
    defaults:
      run:
        shell: bash
        working-directory: examples/idf
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: "24"
      - run: (cd ../.. && npm ci) && npm install
      - name: Build the example with every module
        env:
          IDF_TARGET: ${{ matrix.target }}
          SDKCONFIG_DEFAULTS: sdkconfig.defaults;../../test/boards/sdkconfig.modules
        run: |
          . "$IDF_PATH/export.sh"
          if [ ! -d "$IDF_PATH/components/mqtt/esp-mqtt" ]; then idf.py add-dependency espressif/mqtt; fi
          idf.py build
