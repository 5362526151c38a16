/*
 * A QEMU under qtest with one of the chips in it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include <glib/gstdio.h>
#include "isa.h"
#include "machine.h"
#include "qtest-compat.h"

SioMachine *sio_machine_new(SioChip chip)
{
    SioMachine *m = g_new0(SioMachine, 1);

    m->chip = chip;
    m->config_port = sio_chip_info(chip)->config_port;
    m->dir = g_dir_make_tmp("superio-XXXXXX", NULL);
    m->paths = g_ptr_array_new_with_free_func(g_free);
    g_assert_nonnull(m->dir);
    return m;
}

/*
 * Newer libqtests look for QEMU's exit every 100 ms, which is as long as most
 * tests take. So we look first, and leave the exit status for libqtest to
 * check, and a QEMU that hangs for it to kill.
 */
static void quit_promptly(QTestState *qts)
{
#if SIO_QTEST_POLLS_FOR_EXIT
    int64_t deadline = g_get_monotonic_time() + 10 * G_TIME_SPAN_SECOND;
    pid_t pid = qtest_pid(qts);
    siginfo_t info = { 0 };

    if (pid > 0 && kill(pid, SIGTERM) == 0) {
        while (waitid(P_PID, pid, &info, WEXITED | WNOHANG | WNOWAIT) == 0 &&
               !info.si_pid && g_get_monotonic_time() < deadline) {
            g_usleep(2 * G_TIME_SPAN_MILLISECOND);
        }
    }
#endif
    qtest_quit(qts);
}

void sio_machine_stop(SioMachine *m)
{
    g_clear_pointer(&m->qts, quit_promptly);
}

void sio_machine_free(SioMachine *m)
{
    sio_machine_stop(m);
    for (unsigned i = 0; i < m->paths->len; i++) {
        g_unlink(m->paths->pdata[i]);
    }
    g_rmdir(m->dir);
    g_ptr_array_unref(m->paths);
    g_free(m->command_line);
    g_free(m->dir);
    g_free(m);
}

const char *sio_machine_file(SioMachine *m, const char *name)
{
    char *path = g_build_filename(m->dir, name, NULL);

    g_ptr_array_add(m->paths, path);
    return path;
}

typedef struct TestCase {
    SioChip chip;
    void (*test)(SioMachine *m);
} TestCase;

static void run_test_case(const void *opaque)
{
    const TestCase *test_case = opaque;
    g_autoptr(SioMachine) m = sio_machine_new(test_case->chip);

    test_case->test(m);
}

void sio_test_add(const char *path, unsigned chips, void (*test)(SioMachine *))
{
    for (unsigned chip = 1; chip <= SIO_ALL_CHIPS; chip <<= 1) {
        if (chips & chip) {
            g_autofree char *full_path =
                g_build_path("/", "/", sio_chip_info(chip)->name, path, NULL);
            TestCase *test_case = g_new(TestCase, 1);

            *test_case = (TestCase){ chip, test };
            g_test_add_data_func_full(full_path, test_case, run_test_case,
                                      g_free);
        }
    }
}

static G_GNUC_PRINTF(3, 0) char *command_line(SioMachine *m, const char *props,
                                              const char *fmt, va_list ap)
{
    g_autofree char *more = g_strdup_vprintf(fmt, ap);

    return g_strdup_printf(
        "-M pc %s -m 16 -d guest_errors -D %s "
        "-device '%s,id=sio%s%s' %s",
        m->defaults ? "" : "-nodefaults", sio_machine_file(m, "qemu.log"),
        sio_chip_info(m->chip)->device, *props ? "," : "", props, more);
}

void sio_machine_start(SioMachine *m, const char *props, const char *fmt, ...)
{
    va_list ap;

    g_assert_null(m->qts);
    g_free(m->command_line);
    va_start(ap, fmt);
    m->command_line = command_line(m, props, fmt, ap);
    va_end(ap);

    m->qts = qtest_init(m->command_line);
    m->now_ns = 0;
    m->log_read = 0;
    sio_irq_init(m);
}

/* Runs a shell script that must fail, and returns its standard error. */
static char *failure_of(char *script)
{
    char *argv[] = { (char *)"/bin/sh", (char *)"-c", script, NULL };
    char *message;
    int status;

    g_assert_true(g_spawn_sync(NULL, argv, NULL, G_SPAWN_DEFAULT, NULL, NULL,
                               NULL, &message, &status, NULL));
    g_assert_true(WIFEXITED(status));
    g_assert_cmpint(WEXITSTATUS(status), ==, 1);
    return message;
}

char *sio_machine_load_refusal(SioMachine *m, const char *path)
{
    g_autofree char *script = g_strdup_printf(
        "timeout 120 $QTEST_QEMU_BINARY -accel qtest -display none %s "
        "-incoming 'exec:cat %s 2>/dev/null'",
        m->command_line, path);

    return failure_of(script);
}

char *sio_machine_refusal(SioMachine *m, const char *props, const char *fmt,
                          ...)
{
    g_autofree char *args = NULL;
    g_autofree char *script = NULL;
    va_list ap;

    va_start(ap, fmt);
    args = command_line(m, props, fmt, ap);
    va_end(ap);
    script = g_strdup_printf("echo quit | $QTEST_QEMU_BINARY -S -display none "
                             "-monitor stdio %s >/dev/null",
                             args);
    return failure_of(script);
}

void sio_machine_reset(SioMachine *m)
{
    qtest_qmp_assert_success(m->qts, "{'execute': 'system_reset'}");
    qtest_qmp_eventwait(m->qts, "RESET");
    sio_irq_init(m);
}

/* Repeats a query until its "status" is no longer one of @transient. */
static char *settled_status(SioMachine *m, const char *query,
                            const char *transient)
{
    for (;;) {
        g_autoptr(QDict) reply = qtest_qmp(m->qts, "{'execute': %s}", query);
        const char *status =
            qdict_get_str(qdict_get_qdict(reply, "return"), "status");

        if (!strstr(transient, status)) {
            return g_strdup(status);
        }
        g_usleep(1000);
    }
}

void sio_machine_suspend(SioMachine *m)
{
    const uint16_t pm_base = 0x600;
    const uint16_t enter_s3 = 1 << 13 | 1 << 10;

    /* The PIIX4's power management function is device 1.3. */
    qtest_outl(m->qts, 0xcf8, 0x80000b40);
    qtest_outl(m->qts, 0xcfc, pm_base | 1);
    qtest_outl(m->qts, 0xcf8, 0x80000b80);
    sio_outb(m, 0xcfc, 1);
    qtest_outw(m->qts, pm_base + 4, enter_s3);
    qtest_qmp_eventwait(m->qts, "SUSPEND");
}

void sio_machine_save(SioMachine *m, const char *path)
{
    /* QEMU reports completion before cat has written all, but not mv. */
    g_autofree char *uri =
        g_strdup_printf("exec:cat >%s.new && mv %s.new %s", path, path, path);
    g_autofree char *status = NULL;

    g_unlink(path);
    qtest_qmp_assert_success(
        m->qts, "{'execute': 'migrate', 'arguments': {'uri': %s}}", uri);
    status = settled_status(m, "query-migrate", "setup active device");
    g_assert_cmpstr(status, ==, "completed");
    sio_machine_stop(m);
    while (!g_file_test(path, G_FILE_TEST_EXISTS)) {
        g_usleep(1000);
    }
}

void sio_machine_load(SioMachine *m, const char *path, int64_t now_ns)
{
    g_autofree char *uri = g_strdup_printf("exec:cat %s", path);

    sio_machine_stop(m);
    m->qts = qtest_initf("%s -incoming defer", m->command_line);
    m->log_read = 0;
    m->now_ns = now_ns;
    if (now_ns) {
        qtest_clock_set(m->qts, now_ns);
    }
    qtest_qmp_assert_success(
        m->qts, "{'execute': 'migrate-incoming', 'arguments': {'uri': %s}}",
        uri);
    g_free(settled_status(m, "query-status", "inmigrate"));
}

void sio_machine_migrate(SioMachine *m)
{
    const char *path = sio_machine_file(m, "qemu.state");

    sio_machine_save(m, path);
    sio_machine_load(m, path, m->now_ns);
}

char *sio_machine_log(SioMachine *m)
{
    g_autofree char *log = NULL;
    size_t start = m->log_read;

    g_assert_true(g_file_get_contents(sio_machine_file(m, "qemu.log"), &log,
                                      &m->log_read, NULL));
    return g_strdup(log + start);
}

static char *qom_path(const char *path)
{
    return *path == '/' ? g_strdup(path) :
                          g_build_path("/", SIO_CHIP_PATH, path, NULL);
}

void sio_qom_set(SioMachine *m, const char *path, const char *property,
                 const char *value)
{
    g_autofree char *full_path = qom_path(path);
    g_autofree char *error =
        *value ?
            qtest_hmp(m->qts, "qom-set %s %s %s", full_path, property, value) :
            qtest_hmp(m->qts, "qom-set -j %s %s \"\"", full_path, property);

    g_assert_cmpstr(error, ==, "");
}

QObject *sio_qom_get(SioMachine *m, const char *path, const char *property)
{
    g_autofree char *full_path = qom_path(path);
    g_autoptr(QDict) reply = qtest_qmp(
        m->qts,
        "{'execute': 'qom-get', 'arguments': {'path': %s, 'property': %s}}",
        full_path, property);

    g_assert_true(qdict_haskey(reply, "return"));
    return qobject_ref(qdict_get(reply, "return"));
}

int64_t sio_clock_step(SioMachine *m, int64_t ns)
{
    if (ns) {
        m->now_ns = qtest_clock_step(m->qts, ns);
    }
    return m->now_ns;
}
