packages:
  - packages/*
  - apps/*

# Any script installs first, so one command is the whole set-up of a fresh clone.
verifyDepsBeforeRun: install

onlyBuiltDependencies:
  - esbuild
