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
    (100 * QEMU_VERSION_MAJOR + QEMU_VERSION_MINOR >= 100 * (major) + (minor))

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
#include "exec/icount.h"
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
#include "system/cpus.h"
#include "system/qtest.h"
#include "system/replay.h"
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
#include "sysemu/cpus.h"
#include "sysemu/qtest.h"
#include "sysemu/replay.h"
#include "sysemu/reset.h"
#include "sysemu/runstate.h"
#include "sysemu/sysemu.h"
#endif

#include "chardev/char-fe.h"
#include "hw/core/qdev-prop-internal.h"
#include "hw/rtc/mc146818rtc.h"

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
#define SIO_ENUM_PROPERTY_INFO(info, type_name, values, lookup)    \
    const PropertyInfo info = {                                    \
        .SIO_PROPERTY_TYPE_FIELD = (type_name),                    \
        .description = (values),                                   \
        .enum_table = (lookup),                                    \
        .get = qdev_propinfo_get_enum,                             \
        .set = qdev_propinfo_set_enum,                             \
        .set_default_value = qdev_propinfo_set_default_value_enum, \
    }

/* The block graph has had a lock since 8.0. */
#if !SIO_QEMU_SINCE(8, 0)
#define GRAPH_RDLOCK_GUARD_MAINLOOP()
#endif

#if !SIO_QEMU_SINCE(8, 0)
#define bdrv_refresh_total_sectors refresh_total_sectors
#endif

/* Whether virtual time runs on while the host keeps us waiting. */
static inline bool sio_clock_follows_host(void)
{
    return !qtest_enabled() && !icount_enabled();
}

static inline int sio_cmos_get(Object *rtc, int addr)
{
#if SIO_QEMU_SINCE(8, 0)
    return mc146818rtc_get_cmos_data(MC146818_RTC(rtc), addr);
#else
    return rtc_get_memory(ISA_DEVICE(rtc), addr);
#endif
}

static inline void sio_cmos_set(Object *rtc, int addr, int value)
{
#if SIO_QEMU_SINCE(8, 0)
    mc146818rtc_set_cmos_data(MC146818_RTC(rtc), addr, value);
#else
    rtc_set_memory(ISA_DEVICE(rtc), addr, value);
#endif
}

/* Old machine types want each fw_cfg file to have a place in a fixed order. */
#if SIO_QEMU_SINCE(10, 1)
#define sio_fw_cfg_begin_device_files(fw_cfg)
#define sio_fw_cfg_end_device_files(fw_cfg)
#else
#define sio_fw_cfg_begin_device_files(fw_cfg) \
    fw_cfg_set_order_override(fw_cfg, FW_CFG_ORDER_OVERRIDE_DEVICE)
#define sio_fw_cfg_end_device_files(fw_cfg) fw_cfg_reset_order_override(fw_cfg)
#endif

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
#if !SIO_QEMU_SINCE(8, 0)
#define ide_bus_active_if idebus_active_if
#define ide_bus_init_output_irq ide_init2
#define ide_bus_register_restart_cb ide_register_restart_cb
#endif
#endif

/* Define SIO_COMPAT_MUX first to get the inside of a chardev multiplexer. */
#if defined(SIO_COMPAT_MUX) && !defined(HW_SUPERIO_COMPAT_MUX)
#define HW_SUPERIO_COMPAT_MUX
#include "chardev/chardev-internal.h"

/* The frontend that has @tag, or NULL. */
static inline CharBackend *sio_mux_frontend(MuxChardev *mux, int tag)
{
#if SIO_QEMU_SINCE(10, 2)
    return mux->frontends[tag];
#else
    return mux->backends[tag];
#endif
}

/*
 * Makes the next frontend take @tag, and returns the tag that it would have
 * taken. Since QEMU 9.2 it takes the first free one, and this does nothing.
 */
static inline int sio_mux_swap_next_tag(MuxChardev *mux, int tag)
{
#if SIO_QEMU_SINCE(9, 2)
    return tag;
#else
    int next = mux->mux_cnt;

    mux->mux_cnt = tag;
    return next;
#endif
}
#endif

/* Define SIO_COMPAT_INTC first to get the inside of the 8259 and I/O APIC. */
#ifdef SIO_COMPAT_INTC
#include "hw/isa/i8259_internal.h"
#if SIO_QEMU_SINCE(8, 0)
#include "hw/intc/ioapic_internal.h"
#else
#include "hw/i386/ioapic.h"
#include "hw/i386/ioapic_internal.h"
#endif
#endif

/* Define SIO_COMPAT_TCG first to get what we use of TCG. */
#if defined(SIO_COMPAT_TCG) && !defined(HW_SUPERIO_COMPAT_TCG)
#define HW_SUPERIO_COMPAT_TCG
#include "qapi/error.h"
#include "qemu/accel.h"

/*
 * We declare this ourselves, because QEMU's header for it has moved often, and
 * at first only target code could include it. It is weak because a QEMU can be
 * built without TCG.
 */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wredundant-decls"
bool cpu_unwind_state_data(CPUState *cpu, uintptr_t host_pc, uint64_t *data)
    __attribute__((weak));
#pragma GCC diagnostic pop

static inline void sio_tcg_one_insn_per_tb(void)
{
#if SIO_QEMU_SINCE(8, 1)
    object_property_set_bool(OBJECT(current_accel()), "one-insn-per-tb", true,
                             &error_abort);
#else
    singlestep = 1;
#endif
}
#endif

/* Define SIO_COMPAT_PLUGIN first to get the interface of -plugin. */
#ifdef SIO_COMPAT_PLUGIN
#if SIO_QEMU_SINCE(11, 0)
#include "plugins/qemu-plugin.h"
#else
#include "qemu/qemu-plugin.h"
#endif
#endif

/* Define SIO_COMPAT_ACCEL first to get AccelOpsClass. */
#ifdef SIO_COMPAT_ACCEL
#if SIO_QEMU_SINCE(10, 1)
#include "accel/accel-cpu-ops.h"
#elif SIO_QEMU_SINCE(10, 0)
#include "system/accel-ops.h"
#else
#include "sysemu/accel-ops.h"
#endif
#endif

/* Define SIO_COMPAT_AUDIO first to get a voice of signed 16-bit samples. */
#if defined(SIO_COMPAT_AUDIO) && !defined(HW_SUPERIO_COMPAT_AUDIO)
#define HW_SUPERIO_COMPAT_AUDIO
#include "qapi/error.h"

/* SioAudioCard is the field that DEFINE_AUDIO_PROPERTIES() sets. */
#if SIO_QEMU_SINCE(11, 0)
#include "qemu/audio.h"
typedef AudioBackend *SioAudioCard;
#define sio_audio_has_backend(card) (*(card) != NULL)
#define sio_audio_write(card, ...) audio_be_write(*(card), __VA_ARGS__)
#define sio_audio_set_active(card, ...) \
    audio_be_set_active_out(*(card), __VA_ARGS__)
#else
#include "audio/audio.h"
typedef QEMUSoundCard SioAudioCard;
#define sio_audio_has_backend(card) ((card)->state != NULL)
#define sio_audio_write(card, ...) AUD_write(__VA_ARGS__)
#define sio_audio_set_active(card, ...) AUD_set_active_out(__VA_ARGS__)
#endif

/* @card must have a backend. Close it afterwards, even if this gives NULL. */
static inline SWVoiceOut *sio_audio_open(SioAudioCard *card, const char *name,
                                         int rate, int channels,
                                         audio_callback_fn callback,
                                         void *opaque)
{
    struct audsettings settings = { rate, channels, AUDIO_FORMAT_S16,
                                    HOST_BIG_ENDIAN };

#if SIO_QEMU_SINCE(11, 0)
    return audio_be_open_out(*card, NULL, name, opaque, callback, &settings);
#else
#if SIO_QEMU_SINCE(8, 2)
    AUD_register_card(name, card, &error_abort);
#else
    AUD_register_card(name, card);
#endif
    return AUD_open_out(card, NULL, name, opaque, callback, &settings);
#endif
}

static inline void sio_audio_close(SioAudioCard *card, SWVoiceOut *voice)
{
#if SIO_QEMU_SINCE(11, 0)
    audio_be_close_out(*card, voice);
#else
    AUD_close_out(card, voice);
    AUD_remove_card(card);
#endif
}
#endif
