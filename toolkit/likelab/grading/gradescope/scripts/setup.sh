#!/usr/bin/env bash
# Gradescope runs this once, as root, when it builds the autograder's image.
set -euo pipefail
umask 022
cd "$(dirname "$0")"
chmod 700 .
top=$(dirname "$PWD")

if ! command -v uv >/dev/null; then
  python3 -m pip --version || { apt-get update && apt-get install -y python3-pip; }
  python3 -m pip install --quiet --target "$top/tools" uv
  PATH=$top/tools/bin:$PATH
fi

# If the image lacks this Python, uv fetches it, to a place that the student's user can read.
export UV_PYTHON_INSTALL_DIR=$top/python VIRTUAL_ENV=$top/environment
uv venv --python "$(cat python-version)" "$VIRTUAL_ENV"
uv pip install --quiet --compile-bytecode --requirements requirements.txt
uv pip uninstall --quiet rfc3987-syntax  # optional, and it costs seconds in every run
python=$VIRTUAL_ENV/bin/python
site=$("$python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
cp -r packages/. "$site"
chmod -R u=rwX,go=rX "$site"/likelab*
"$python" -m compileall -q "$site/likelab"
"$python" -c 'import matplotlib.font_manager'  # lists the fonts, once for all students
"$python" -m likelab course init course --solutions course/keys
