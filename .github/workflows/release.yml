# A tag such as v0.1.0 builds a binary and a .vsix for each platform, and attaches them to a draft release
# if the crates can also be installed and packaged, and the playground works in Firefox and WebKit.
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
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.platform }}
          path: dist/*

  install:
    runs-on: ubuntu-latest
    env:
      RUSTUP_TOOLCHAIN: stable
    steps:
      # Cargo installs from a clone of this checkout.
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - run: rustup toolchain install stable --profile minimal --no-self-update
      - run: cargo build --locked
      - run: bash editors/test/install.sh

  browsers:
    runs-on: ubuntu-latest
    # The script installs Debian's browsers.
    container: rust:bookworm
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: cargo build --locked
      # Firefox won't run as root in a home folder that is another user's.
      - run: HOME=/root bash editors/test/browsers.sh

  publish:
    if: github.ref_type == 'tag'
    needs: [build, install, browsers]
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
