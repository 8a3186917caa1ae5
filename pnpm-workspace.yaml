packages:
  - packages/*

# These ship prebuilt binaries as optional dependencies and need no install script.
ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract
