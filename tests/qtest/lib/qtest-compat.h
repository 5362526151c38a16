/*
 * libqtest and QMP's values, wherever this version of QEMU keeps them
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SUPERIO_QTEST_COMPAT_H
#define SUPERIO_QTEST_COMPAT_H

#include "libqtest.h"

#if QEMU_VERSION_MAJOR >= 10
#include "qobject/qbool.h"
#include "qobject/qdict.h"
#include "qobject/qjson.h"
#include "qobject/qlist.h"
#include "qobject/qnum.h"
#include "qobject/qstring.h"
#else
#include "qapi/qmp/qbool.h"
#include "qapi/qmp/qdict.h"
#include "qapi/qmp/qjson.h"
#include "qapi/qmp/qlist.h"
#include "qapi/qmp/qnum.h"
#include "qapi/qmp/qstring.h"
#endif

#if QEMU_VERSION_MAJOR >= 10 && !defined(_WIN32)
#define SIO_QTEST_POLLS_FOR_EXIT 1
#else
#define SIO_QTEST_POLLS_FOR_EXIT 0
#endif

#endif
