/*
 * The version guard, for structures whose size QEMU does not tell
 *
 * We have QEMU fill in one of each, and look for values that we know where our
 * headers have those fields. No pointer is followed until it is known to be one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "block/block_int.h"
#include "hw/core/cpu.h"
#include "hw/superio/compat.h"
#include "qemu/job.h"
#include "loader.h"

/* We use "cc", and "kvm_fd", which closely follows "watchpoints". */
static bool cpu_fits(void)
{
    CPUState *cpu = qemu_get_cpu(0);

    /* An empty list points to itself. */
    return !cpu ||
           ((ObjectClass *)cpu->cc == object_get_class(OBJECT(cpu)) &&
            cpu->watchpoints.tqh_circ.tql_prev == &cpu->watchpoints.tqh_circ);
}

static bool node_fits(BlockBackend *blk)
{
    BlockDriverState *node = blk_bs(blk);

    return node->drv == bdrv_find_format("null-co") &&
           node->aio_context == qemu_get_aio_context() && node->refcnt == 1 &&
           node->total_sectors == blk_nb_sectors(blk) &&
           (void *)QLIST_FIRST(&node->parents) == blk_root(blk);
}

static bool child_fits(BlockBackend *blk)
{
    const BdrvChild *child = blk_root(blk);

    return child->bs == blk_bs(blk) && child->opaque == blk &&
           (void *)child->next_parent.le_prev == &blk_bs(blk)->parents;
}

static bool root_state_fits(BlockBackend *blk)
{
    blk_update_root_state(blk);
    return blk_get_root_state(blk)->open_flags == bdrv_get_flags(blk_bs(blk));
}

static void check_block_layer(GString *misfits)
{
    QDict *options = qdict_new();
    BlockBackend *blk;

    /* With a name of its own, it does not shift the names that QEMU makes. */
    qdict_put_str(options, "driver", "null-co");
    qdict_put_str(options, "node-name", "superio-version-guard");
    blk = blk_new_open(NULL, NULL, options, BDRV_O_RDWR, NULL);
    if (!blk) {
        return; /* a distribution can leave that driver out */
    }
    g_string_append(misfits, node_fits(blk) ? "" : " 'BlockDriverState'");
    g_string_append(misfits, child_fits(blk) ? "" : " 'BdrvChild'");
    g_string_append(misfits,
                    root_state_fits(blk) ? "" : " 'BlockBackendRootState'");
    blk_unref(blk);
}

/*
 * An internal job that never starts sends no event. Both structures have room
 * to spare, in case QEMU's are larger than ours.
 */
static bool job_fits(void)
{
    static JobDriver driver[2] = { { .instance_size = 2 * sizeof(Job) } };
    Job *job = job_create(NULL, driver, NULL, qemu_get_aio_context(),
                          JOB_INTERNAL, NULL, NULL, NULL);
    bool fits = job && job->driver == driver && job->refcnt == 1 &&
                job->status == JOB_STATUS_CREATED;

    if (job) {
        job_early_fail(job);
    }
    return fits;
}

/*
 * The hook runs before each -device is made. By then the main loop and the CPUs
 * exist, and no chip does yet.
 */
static bool check_fields(DeviceListener *listener, const QDict *options,
                         bool from_json, Error **errp)
{
    g_autoptr(GString) misfits = g_string_new(NULL);

    listener->hide_device = NULL;
    if (phase_check(PHASE_MACHINE_READY)) {
        return false; /* a chip cannot be hot-plugged, so there will be none */
    }
    g_string_append(misfits, cpu_fits() ? "" : " 'CPUState'");
    check_block_layer(misfits);
    g_string_append(misfits, job_fits() ? "" : " 'Job'");
    sio_guard_refuse_layouts(misfits);
    return false;
}

void sio_guard_check_fields_later(void)
{
    static DeviceListener listener = { .hide_device = check_fields };

    device_listener_register(&listener);
}
