# Runs each test on every chip that it holds for.
# SPDX-License-Identifier: GPL-2.0-or-later

import pytest

from guests.chips import SUPER_IOS
from harness import CONTROLLERS

pytest_plugins = ['harness.tap']


def pytest_addoption(parser):
    parser.addoption('--chip', help='run on this device alone')
    parser.addoption('--dos', metavar='IMAGE', help='a FreeDOS boot disk')


def pytest_generate_tests(metafunc):
    chosen = metafunc.config.getoption('chip')
    metafunc.parametrize('device', [chosen] if chosen else CONTROLLERS,
                         indirect=True)


def holds(item):
    marker = item.get_closest_marker('chips')
    return item.callspec.params['device'] in (marker.args if marker else
                                              SUPER_IOS)


def pytest_collection_modifyitems(items):
    items[:] = filter(holds, items)


@pytest.fixture(scope='module')
def device(request):
    """What follows -device."""
    return request.param


@pytest.fixture(scope='module')
def chip(device):
    return SUPER_IOS[device]


@pytest.fixture(scope='module')
def directory(device, tmp_path_factory):
    """For the files of a guest that a module's tests share."""
    return tmp_path_factory.mktemp('guest')
