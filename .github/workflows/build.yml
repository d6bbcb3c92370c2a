name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

env:
  PIP_CONSTRAINT: installer/constraints.txt
  PIP_ONLY_BINARY: ":all:"
  PYTHONIOENCODING: utf-8
  QT_LIBRARIES: >-
    libegl1 libgl1 libxkbcommon0 libxkbcommon-x11-0 libdbus-1-3 libfontconfig1 libxcb-cursor0 libxcb-icccm4
    libxcb-keysyms1 libxcb-shape0 libxcb-image0 libxcb-render-util0 fonts-dejavu-core

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-2025, macos-15, macos-15-intel, ubuntu-24.04]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Install system packages
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          echo "$QT_LIBRARIES" libreoffice-calc poppler-utils nsis | xargs sudo apt-get install -y --no-install-recommends
      - name: Give Qt's offscreen platform some fonts
        if: runner.os == 'Windows'
        run: echo "QT_QPA_FONTDIR=C:/Windows/Fonts" >> "$GITHUB_ENV"
      - name: Choose the wheels for macOS 12
        if: runner.os == 'macOS'
        run: bash installer/macos_wheels.sh
      - run: python -m pip install -e ".[dev]"
      - run: python -m pytest -n auto
      - name: Lint
        if: runner.os == 'Linux'
        run: ruff check . && ruff format --check . && mypy && lint-imports

  build:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-2025, macos-15, macos-15-intel, ubuntu-24.04]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      # A pull request's code never meets the certificates.
      SIGN_WINDOWS: ${{ github.event_name != 'pull_request' && secrets.WINDOWS_CERTIFICATE != '' }}
      SIGN_MACOS: ${{ github.event_name != 'pull_request' && secrets.MACOS_CERTIFICATE != '' }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Install system packages
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          echo "$QT_LIBRARIES" binutils xvfb xauth | xargs sudo apt-get install -y --no-install-recommends
      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - name: Choose the wheels for macOS 12
        if: runner.os == 'macOS'
        run: bash installer/macos_wheels.sh
      - run: python -m pip install ".[installer]"

      - name: Unpack the Windows certificate
        if: runner.os == 'Windows' && env.SIGN_WINDOWS == 'true'
        env:
          CERTIFICATE: ${{ secrets.WINDOWS_CERTIFICATE }}
        run: |
          echo "$CERTIFICATE" | base64 --decode --ignore-garbage > "$RUNNER_TEMP/certificate.pfx"
          echo "WINDOWS_CERTIFICATE_FILE=$RUNNER_TEMP/certificate.pfx" >> "$GITHUB_ENV"
      - name: Put the macOS certificate in a keychain
        if: runner.os == 'macOS' && env.SIGN_MACOS == 'true'
        env:
          CERTIFICATE: ${{ secrets.MACOS_CERTIFICATE }}
          PASSWORD: ${{ secrets.MACOS_CERTIFICATE_PASSWORD }}
        run: |
          keychain="$RUNNER_TEMP/signing.keychain-db"
          key="$(uuidgen)"
          echo "$CERTIFICATE" | base64 --decode > "$RUNNER_TEMP/certificate.p12"
          security create-keychain -p "$key" "$keychain"
          security set-keychain-settings -lut 7200 "$keychain"
          security unlock-keychain -p "$key" "$keychain"
          security import "$RUNNER_TEMP/certificate.p12" -f pkcs12 -k "$keychain" -P "$PASSWORD" -T /usr/bin/codesign
          security set-key-partition-list -S apple-tool:,apple: -k "$key" "$keychain" > /dev/null
          security list-keychains -d user -s "$keychain" login.keychain
          echo "MACOS_SIGNING_IDENTITY=Developer ID Application" >> "$GITHUB_ENV"

      - name: Build
        env:
          WINDOWS_CERTIFICATE_PASSWORD: ${{ env.SIGN_WINDOWS == 'true' && secrets.WINDOWS_CERTIFICATE_PASSWORD || '' }}
          MACOS_NOTARY_APPLE_ID: ${{ env.SIGN_MACOS == 'true' && secrets.MACOS_NOTARY_APPLE_ID || '' }}
          MACOS_NOTARY_TEAM_ID: ${{ env.SIGN_MACOS == 'true' && secrets.MACOS_NOTARY_TEAM_ID || '' }}
          MACOS_NOTARY_PASSWORD: ${{ env.SIGN_MACOS == 'true' && secrets.MACOS_NOTARY_PASSWORD || '' }}
        run: python installer/build.py
      - name: Check that the program admits macOS 12
        if: runner.os == 'macOS'
        run: plutil -extract LSMinimumSystemVersion raw "dist/MMS Desk.app/Contents/Info.plist" | grep '^12\.'
      - name: Run each package's self-check
        run: ${{ runner.os == 'Linux' && 'xvfb-run --auto-servernum' || '' }} python installer/check_packages.py --install
      - uses: actions/upload-artifact@v7
        with:
          name: mmsdesk-${{ runner.os }}-${{ runner.arch }}
          path: dist/mmsdesk-*
          if-no-files-found: error
          compression-level: 0
