name: Quick tests

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      CI: "" # tests that need CalculiX, Chromium or a CJK font are then skipped without them
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install gmsh's and the pictures' libraries
        if: runner.os == 'Linux'
        run: >-
          sudo apt-get update && sudo apt-get install -y --no-install-recommends
          libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libxrender1 libgomp1 libegl1 libgl1-mesa-dri
      - name: Install OpenGL in software
        if: runner.os == 'Windows'
        uses: pyvista/setup-headless-display-action@v4
      - run: python make.py test
