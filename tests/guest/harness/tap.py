# A pytest plugin that reports in TAP, for Meson.
# SPDX-License-Identifier: GPL-2.0-or-later

import sys

import pytest


class TapReporter:
    """Keeps standard output; pytest's own report goes to standard error."""

    def __init__(self, config):
        self.count = 0
        self.config = config

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self):
        self.config.get_terminal_writer()._file = sys.stderr

    def pytest_runtest_logreport(self, report):
        if report.when == 'call' or not report.passed:
            self.count += 1
            verdict = 'not ok' if report.failed else 'ok'
            directive = ' # SKIP' if report.skipped else ''
            print(verdict, self.count, report.nodeid + directive, flush=True)

    def pytest_sessionfinish(self):
        print(f'1..{self.count}', flush=True)


def pytest_addoption(parser):
    parser.addoption('--tap', action='store_true', help='report in TAP')


def pytest_configure(config):
    if config.getoption('tap'):
        config.pluginmanager.register(TapReporter(config))
