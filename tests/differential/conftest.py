# Reports in TAP, as the guest tests do.
# SPDX-License-Identifier: GPL-2.0-or-later

import pytest

pytest_plugins = ['harness.tap']
pytest.register_assert_rewrite('compare')
