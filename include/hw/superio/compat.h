/*
 * Every difference between the QEMU versions that we build on
 *
 * Include this in place of any QEMU header that it includes: each has moved.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_COMPAT_H
#define HW_SUPERIO_COMPAT_H

#define SIO_QEMU_SINCE(major, minor) \
    (QEMU_VERSION_MAJOR * 100 + QEMU_VERSION_MINOR >= (major)*100 + (minor))

#if SIO_QEMU_SINCE(11, 0)
#include "hw/core/boards.h"
#include "hw/core/irq.h"
#include "hw/core/qdev.h"
#include "hw/core/qdev-properties.h"
#include "hw/core/qdev-properties-system.h"
#include "hw/core/registerfields.h"
#include "hw/core/resettable.h"
#else
#include "hw/boards.h"
#include "hw/irq.h"
#include "hw/qdev-core.h"
#include "hw/qdev-properties.h"
#include "hw/qdev-properties-system.h"
#include "hw/registerfields.h"
#include "hw/resettable.h"
#endif

#if SIO_QEMU_SINCE(10, 1)
#include "system/address-spaces.h"
#include "system/ioport.h"
#include "system/memory.h"
#else
#include "exec/address-spaces.h"
#include "exec/ioport.h"
#include "exec/memory.h"
#endif

#if SIO_QEMU_SINCE(10, 0)
#include "qobject/qbool.h"
#include "qobject/qdict.h"
#include "qobject/qlist.h"
#include "qobject/qnum.h"
#include "qobject/qstring.h"
#include "system/block-backend.h"
#include "system/blockdev.h"
#include "system/cpu-timers.h"
#include "system/qtest.h"
#include "system/reset.h"
#include "system/runstate.h"
#include "system/system.h"
#else
#include "qapi/qmp/qbool.h"
#include "qapi/qmp/qdict.h"
#include "qapi/qmp/qlist.h"
#include "qapi/qmp/qnum.h"
#include "qapi/qmp/qstring.h"
#include "sysemu/block-backend.h"
#include "sysemu/blockdev.h"
#include "sysemu/cpu-timers.h"
#include "sysemu/qtest.h"
#include "sysemu/reset.h"
#include "sysemu/runstate.h"
#include "sysemu/sysemu.h"
#endif

#include "chardev/char-fe.h"
#include "hw/core/qdev-prop-internal.h"

#if SIO_QEMU_SINCE(10, 2)
typedef CharFrontend CharBackend;
#endif

/* static SioProperty list[] = { DEFINE_PROP_...(), SIO_PROP_END }; */
#if SIO_QEMU_SINCE(10, 0)
typedef const Property SioProperty;
#define SIO_PROP_END
#else
typedef Property SioProperty;
#define SIO_PROP_END DEFINE_PROP_END_OF_LIST()
#endif

/* static void class_init(ObjectClass *oc, SioClassData *data) */
#if SIO_QEMU_SINCE(10, 1)
typedef const void SioClassData;
#else
typedef void SioClassData;
#endif

/* The parameters of the hold and exit phases of a reset. */
#if SIO_QEMU_SINCE(9, 1)
#define SIO_RESET_ARGS(obj) Object *obj, ResetType reset_type
#else
#define SIO_RESET_ARGS(obj) Object *obj
#endif

/*
 * Define the PropertyInfo @info of an enumeration that is stored in an int.
 * Use it with DEFINE_PROP_SIGNED().
 */
#if SIO_QEMU_SINCE(10, 0)
#define SIO_PROPERTY_TYPE_FIELD type
#else
#define SIO_PROPERTY_TYPE_FIELD name
#endif
#define SIO_ENUM_PROPERTY_INFO(info, type_name, values, lookup) \
    const PropertyInfo info = {                                 \
        .SIO_PROPERTY_TYPE_FIELD = (type_name),                 \
        .description = (values),                                \
        .enum_table = (lookup),                                 \
        .get = qdev_propinfo_get_enum,                          \
        .set = qdev_propinfo_set_enum,                          \
        .set_default_value = qdev_propinfo_set_default_value_enum, \
    }

#endif /* HW_SUPERIO_COMPAT_H */

/* Define SIO_COMPAT_IDE first to get the inside of QEMU's IDE core. */
#if defined(SIO_COMPAT_IDE) && !defined(HW_SUPERIO_COMPAT_IDE)
#define HW_SUPERIO_COMPAT_IDE
#if SIO_QEMU_SINCE(9, 0)
#include "hw/ide/ide-bus.h"
#include "hw/ide/ide-internal.h"
#else
#include "hw/ide/internal.h"
#endif
#endif

/* Define SIO_COMPAT_PLUGIN first to get the interface of -plugin. */
#ifdef SIO_COMPAT_PLUGIN
#if SIO_QEMU_SINCE(11, 0)
#include "plugins/qemu-plugin.h"
#else
#include "qemu/qemu-plugin.h"
#endif
#endif
