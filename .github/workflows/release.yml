# A tag such as v0.1.0 builds a binary, a .vsix and a wheel for each platform, and attaches them to a draft release
# if .ci/release-checks passes too.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, rust: x86_64-unknown-linux-gnu, platform: linux-x64 }
          - { runner: ubuntu-24.04-arm, rust: aarch64-unknown-linux-gnu, platform: linux-arm64 }
          - { runner: macos-latest, rust: aarch64-apple-darwin, platform: darwin-arm64 }
          - { runner: macos-latest, rust: x86_64-apple-darwin, platform: darwin-x64 }
          - { runner: windows-latest, rust: x86_64-pc-windows-msvc, platform: win32-x64, suffix: .exe }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    env:
      BINARY: target/${{ matrix.rust }}/release/lamlens${{ matrix.suffix }}
      PLATFORM: ${{ matrix.platform }}
      RUSTUP_TOOLCHAIN: stable
      # Otherwise the binary needs the Visual C++ runtime, which Windows doesn't come with.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: rustup toolchain install stable --profile minimal --target ${{ matrix.rust }} --no-self-update
      - run: cargo test --locked
      - if: runner.os == 'Linux'
        run: bash .github/build-linux.sh ${{ matrix.rust }}
      - if: runner.os != 'Linux'
        run: cargo build --release --locked --target ${{ matrix.rust }}
      - run: npm ci
        working-directory: editors/vscode
      - run: node editors/vscode/scripts/package.mjs --server "$BINARY" --target "$PLATFORM" --docs "https://raw.githubusercontent.com/$GITHUB_REPOSITORY/$GITHUB_SHA/docs"
      - run: |
          mkdir dist "lamlens-$PLATFORM"
          cp "$BINARY" LICENSE-MIT LICENSE-APACHE "lamlens-$PLATFORM"
          tar czf "dist/lamlens-$PLATFORM.tar.gz" "lamlens-$PLATFORM"
          mv editors/vscode/lamlens.vsix "dist/lamlens-$PLATFORM.vsix"
      - run: bash .github/build-wheel.sh ${{ matrix.rust }} release dist
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.platform }}
          path: dist/*

  checks:
    runs-on: ubuntu-latest
    # The checks install Debian's packages. Ubuntu has no firefox-esr.
    container: rust:1-bookworm
    steps:
      # Cargo installs from a clone of this checkout.
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      # The runner's own user has the home folder, where Firefox then won't start, and the checkout, which Git then won't clone.
      - run: |
          export HOME=/root
          chown -R root .
          .ci/release-checks

  publish:
    if: github.ref_type == 'tag'
    needs: [build, checks]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true
          path: dist
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --generate-notes --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
