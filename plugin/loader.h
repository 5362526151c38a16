/*
 * The parts of the loader
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SUPERIO_PLUGIN_LOADER_H
#define SUPERIO_PLUGIN_LOADER_H

#include "qemu/module.h"

/* The build sends type_init() and trace_init() here, in place of QEMU. */
void sio_loader_add_init(void (*fn)(void), module_init_type type);
void sio_loader_add_qtest_accel(void (*fn)(void), module_init_type type);

/* The same for a model that is left out if QEMU lacks what it needs. */
void sio_loader_add_scsi_init(void (*fn)(void), module_init_type type);
void sio_loader_add_audio_init(void (*fn)(void), module_init_type type);

/*
 * The symbols that we take from QEMU, all weak. The build makes the lists, and
 * only the first is required.
 */
extern const char *const sio_qemu_imports[];
extern const char *const sio_qemu_scsi_imports[];
extern const char *const sio_qemu_audio_imports[];

/* The first symbol of such a list that this QEMU lacks, or NULL. */
const char *sio_guard_missing_import(const char *const *imports);

/* Whether this process is QEMU, as opposed to a wrapper script round it. */
bool sio_guard_in_qemu(void);

/* Exit unless this is the QEMU that we were built for. Safe before main(). */
void sio_guard_check_version(void);

/* Exit if a structure that we share has another size. Needs QEMU's types. */
void sio_guard_check_sizes(void);

/* At the first -device, exit if one has its fields in other places. */
void sio_guard_check_fields_later(void);

/* For those two: exit if there are any @names of such structures. */
void sio_guard_refuse_layouts(const GString *names);

/* Apply the command line's trace patterns again, now that our events exist. */
void sio_trace_replay(void);

#endif
