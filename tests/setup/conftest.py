# Reports in TAP, as the guest tests do.
# SPDX-License-Identifier: GPL-2.0-or-later

pytest_plugins = ['harness.tap']
