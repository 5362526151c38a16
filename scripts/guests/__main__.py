# Fills the cache ahead of the tests: python3 -m scripts.guests
# SPDX-License-Identifier: GPL-2.0-or-later

import sys

from . import grub, linux
from .cache import SetupError

try:
    grub.prepare()
    linux.prepare()
except SetupError as error:
    sys.exit(str(error))
