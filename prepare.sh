#!/bin/sh
# npm runs this to build a clone, a tarball, or an install from a git URL.
set -e

# Without that flag, npm would install a link to its temporary clone, and then delete the clone.
if [ -n "$_PACOTE_NO_PREPARE_" ] && [ "$npm_config_global" = true ] && [ "$npm_config_install_links" != true ]; then
  echo 'To install scarb-tune globally from git, add --install-links.' >&2
  exit 1
fi

test -d node_modules/tsup || npm run -s deps
tsup
