# The parts of scripts/bench.
# SPDX-License-Identifier: GPL-2.0-or-later
