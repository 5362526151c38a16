/*
 * The version guard: refuse a QEMU that we were not compiled against
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include <dlfcn.h>
#include "qapi/qapi-types-control.h"
#include <link.h>
#include "block/block_int.h"
#include "hw/core/cpu.h"
#include "hw/isa/isa.h"
#include "hw/dma/i8257.h"
#include "hw/scsi/scsi.h"
#include "migration/vmstate.h"
#include "loader.h"

#define SIO_COMPAT_IDE
#define SIO_COMPAT_INTC
#define SIO_COMPAT_MUX
#include "hw/superio/compat.h"

#define REMEDY "; run scripts/build or scripts/package in qemu-superio's source"

/* How QOM's private TypeImpl starts; it has no accessor for the sizes. */
typedef struct TypeSizes {
    const char *name;
    size_t class_size;
    size_t instance_size;
} TypeSizes;

/*
 * The QOM types that we derive from, embed or look inside. A size of 0 is not
 * compared. That of CPUState depends on how QEMU was configured, so its fields
 * are checked in guard-fields.c.
 */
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
    { TYPE_SCSI_BUS, 0, sizeof(SCSIBus) },
    { TYPE_SCSI_DEVICE, 0, sizeof(SCSIDevice) },
    { TYPE_CHARDEV, sizeof(ChardevClass), sizeof(Chardev) },
    { TYPE_CHARDEV_MUX, 0, sizeof(MuxChardev) },
    { TYPE_CPU, sizeof(CPUClass), 0 },
};

/* Other structures, each with a variable of QEMU's that has its size. */
static const struct {
    const char *name;
    size_t size;
    const char *symbol;
} shared_structures[] = {
    { "BlockDriver", sizeof(BlockDriver), "bdrv_raw" },
    { "MemoryRegionOps", sizeof(MemoryRegionOps), "unassigned_io_ops" },
    { "PropertyInfo", sizeof(PropertyInfo), "qdev_prop_bool" },
    { "VMStateDescription", sizeof(VMStateDescription), "vmstate_ide_bus" },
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

const char *sio_guard_missing_import(const char *const *imports)
{
    while (*imports && dlsym(RTLD_DEFAULT, *imports)) {
        imports++;
    }
    return *imports;
}

void sio_guard_check_version(void)
{
    VersionInfo *(*query)(Error **) = dlsym(RTLD_DEFAULT, "qmp_query_version");
    const char *missing = sio_guard_missing_import(sio_qemu_imports);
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
    if (missing) {
        refuse("this QEMU lacks %s, which QEMU " QEMU_VERSION " had" REMEDY,
               missing);
    }
    qapi_free_VersionInfo(info);
}

void sio_guard_refuse_layouts(const GString *names)
{
    if (names->len) {
        refuse("a structure of this QEMU is not the size, or lacks the "
               "layout, that it had in QEMU " QEMU_VERSION ":%s" REMEDY,
               names->str);
    }
}

/* A type that this QEMU lacks does no harm. */
static bool type_fits(const TypeSizes *ours)
{
    ObjectClass *class = object_class_by_name(ours->name);
    const TypeSizes *theirs = class ? (TypeSizes *)class->type : ours;

    return (!ours->instance_size ||
            theirs->instance_size == ours->instance_size) &&
           (!ours->class_size || theirs->class_size == ours->class_size);
}

static bool symbol_fits(const char *name, size_t size)
{
    void *address = dlsym(RTLD_DEFAULT, name);
    const ElfW(Sym) *symbol = NULL;
    Dl_info info;

    return !address ||
           (dladdr1(address, &info, (void **)&symbol, RTLD_DL_SYMENT) &&
            symbol && symbol->st_size == size);
}

void sio_guard_check_sizes(void)
{
    g_autoptr(GString) misfits = g_string_new(NULL);

    for (size_t i = 0; i < ARRAY_SIZE(shared_types); i++) {
        if (!type_fits(&shared_types[i])) {
            g_string_append_printf(misfits, " '%s'", shared_types[i].name);
        }
    }
    for (size_t i = 0; i < ARRAY_SIZE(shared_structures); i++) {
        if (!symbol_fits(shared_structures[i].symbol,
                         shared_structures[i].size)) {
            g_string_append_printf(misfits, " '%s'", shared_structures[i].name);
        }
    }
    sio_guard_refuse_layouts(misfits);
}
