/*
 * The version guard: refuse a QEMU that we were not compiled against
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include <dlfcn.h>
#include "qapi/qapi-types-control.h"
#include "hw/isa/isa.h"
#include "hw/dma/i8257.h"
#include "loader.h"

#define SIO_COMPAT_IDE
#define SIO_COMPAT_INTC
#include "hw/superio/compat.h"

#define REMEDY "; run scripts/build or scripts/package in qemu-superio's source"

/* How QOM's private TypeImpl starts; it has no accessor for the sizes. */
typedef struct TypeSizes {
    const char *name;
    size_t class_size;
    size_t instance_size;
} TypeSizes;

/* The types that we derive from, embed or look inside. */
static const TypeSizes shared_types[] = {
    { TYPE_OBJECT, sizeof(ObjectClass), sizeof(Object) },
    { TYPE_DEVICE, sizeof(DeviceClass), sizeof(DeviceState) },
    { TYPE_BUS, sizeof(BusClass), sizeof(BusState) },
    { TYPE_ISA_DEVICE, 0, sizeof(ISADevice) },
    { TYPE_ISA_BUS, 0, sizeof(ISABus) },
    { TYPE_MEMORY_REGION, 0, sizeof(MemoryRegion) },
    { TYPE_I8257, 0, sizeof(I8257State) },
    { TYPE_PIC_COMMON, 0, sizeof(PICCommonState) },
    { TYPE_IOAPIC_COMMON, 0, sizeof(IOAPICCommonState) },
    { TYPE_IDE_BUS, 0, sizeof(IDEBus) },
};

static G_NORETURN G_GNUC_PRINTF(1, 2) void refuse(const char *format, ...)
{
    va_list args;

    va_start(args, format);
    fprintf(stderr, "qemu-superio: %s\n", g_strdup_vprintf(format, args));
    va_end(args);
    _exit(EXIT_FAILURE);
}

bool sio_guard_in_qemu(void)
{
    return dlsym(RTLD_DEFAULT, "qmp_query_version") ||
           g_str_has_prefix(program_invocation_short_name, "qemu-");
}

void sio_guard_check_version(void)
{
    VersionInfo *(*query)(Error **) = dlsym(RTLD_DEFAULT, "qmp_query_version");
    VersionInfo *info;

    if (!query) {
        refuse("this QEMU was built without --enable-modules and cannot load "
               "devices; rebuild it with that, or use scripts/graft");
    }
    info = query(NULL);
    if (info->qemu->major != QEMU_VERSION_MAJOR ||
        info->qemu->minor != QEMU_VERSION_MINOR) {
        refuse("built for QEMU %d.%d, but this is QEMU %" PRId64
               ".%" PRId64 REMEDY,
               QEMU_VERSION_MAJOR, QEMU_VERSION_MINOR, info->qemu->major,
               info->qemu->minor);
    }
    for (const char *const *name = sio_qemu_imports; *name; name++) {
        if (!dlsym(RTLD_DEFAULT, *name)) {
            refuse("this QEMU lacks %s, which QEMU " QEMU_VERSION " had" REMEDY,
                   *name);
        }
    }
    qapi_free_VersionInfo(info);
}

void sio_guard_check_layouts(void)
{
    for (size_t i = 0; i < ARRAY_SIZE(shared_types); i++) {
        const TypeSizes *ours = &shared_types[i];
        ObjectClass *class = object_class_by_name(ours->name);
        const TypeSizes *theirs = class ? (TypeSizes *)class->type : ours;

        if (theirs->instance_size != ours->instance_size ||
            (ours->class_size && theirs->class_size != ours->class_size)) {
            refuse("this QEMU's '%s' is not the size that it had in "
                   "QEMU " QEMU_VERSION REMEDY,
                   ours->name);
        }
    }
}
