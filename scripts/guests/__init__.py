# Guests made from Debian's packages, for scripts/demo and the guest tests.
# SPDX-License-Identifier: GPL-2.0-or-later
