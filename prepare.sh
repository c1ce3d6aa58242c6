#!/bin/sh
# npm runs this to build a clone, a tarball, or an install from a git URL.
set -e
test -d node_modules/tsup || npm run -s deps
tsup

# To install globally from git, npm first links its temporary clone in the package's place. It then
# unpacks through that link and deletes the clone, unless a real folder is there again.
home="$npm_config_global_prefix/lib/node_modules/scarb-tune"
if [ -n "$_PACOTE_NO_PREPARE_" ] && [ -L "$home" ] && [ "$(cd "$home" && pwd -P)" = "$(pwd -P)" ]; then
  rm "$home"
  mkdir "$home"
fi
